#include "sample/lattice.h"

/* A site's point is its distance from the middle of a map, so that points add as numbers. */
enum { SITE_POINT, SITE_KEY, SITE_WORDS };

/* Adds the forest with these axes as its edges, unless they close a loop. */
static void add_forest(struct lattice *lattice, const struct binning *binning, unsigned axes)
{
    struct forest forest = {0};
    /* A cycle's shift from the root of its tree, as a combination of the edges' points. */
    int root[MAX_ORDER], shift[MAX_ORDER][MAX_ORDER - 1] = {{0}};
    for (int c = 0; c < MAX_ORDER; c++)
        root[c] = c;

    for (int i = 0; i < binning->axes; i++) {
        if (!(axes >> i & 1))
            continue;
        const int a = binning->axis[i].a, b = binning->axis[i].b, moved = root[b];
        if (root[a] == moved)
            return;
        int change[MAX_ORDER - 1];
        for (int e = 0; e < MAX_ORDER - 1; e++)
            change[e] = shift[a][e] + (e == forest.edges) - shift[b][e];
        for (int c = 0; c < MAX_ORDER; c++) {
            if (root[c] != moved)
                continue;
            root[c] = root[a];
            for (int e = 0; e < MAX_ORDER - 1; e++)
                shift[c][e] += change[e];
        }
        forest.axis[forest.edges++] = i;
    }

    for (int i = 0; i < binning->axes; i++) {
        const int a = binning->axis[i].a, b = binning->axis[i].b;
        if (axes >> i & 1 || a == b || root[a] != root[b])
            continue;
        struct closing_edge *closing = &forest.closing[forest.closings++];
        closing->axis = i;
        for (int e = 0; e < forest.edges; e++) {
            closing->sign[e] = shift[b][e] - shift[a][e];
            closing->must_vanish |= closing->sign[e] != 0 && forest.axis[e] > i;
        }
    }
    lattice->forest[lattice->forests++] = forest;
}

void lattice_init(struct lattice *lattice, const struct binning *binning)
{
    *lattice = (struct lattice){0};
    for (unsigned axes = 0; axes < 1U << binning->axes; axes++)
        add_forest(lattice, binning, axes);
    for (int i = 0; i < binning->axes; i++) {
        int one_turn[MAX_AXES] = {0};
        one_turn[i] = 1;
        lattice->key_step[i] = binning_key(binning, one_turn);
        lattice->sites[i].fields = CHUNK_SAMPLES;
        lattice->map[i].fields = 1;
    }
}

void lattice_free(struct lattice *lattice)
{
    for (int i = 0; i < MAX_AXES; i++) {
        columns_free(&lattice->sites[i]);
        columns_free(&lattice->map[i]);
    }
}

static int larger(int a, int b)
{
    return a > b ? a : b;
}

/* Maps hold every sum of a forest's points, so that no look-up needs a test of bounds. */
static int map_side(const struct walk *walk)
{
    int reach = 0;
    for (const struct winding_field *f = walk->field; f < walk->field + walk->axes; f++)
        reach = larger(reach, larger(larger(-f->left, f->left + f->width),
                                     larger(-f->bottom, f->bottom + f->height)));
    return 2 * (walk->type.cycles - 1) * reach + 1;
}

static uint32_t *map_middle(const struct lattice *lattice, int axis)
{
    return lattice->map[axis].data + (size_t)(lattice->side * lattice->side / 2) * CHUNK_SAMPLES;
}

static int32_t map_point(int side, uint32_t place)
{
    return (place_y(place) * side + place_x(place)) * CHUNK_SAMPLES;
}

/*
 * Sorts a field's non-zero points by sample, and enters in its map what each adds to a key. A
 * multiple of the modulus is no winding at all at the α of the grid.
 */
static bool list_sites(struct lattice *lattice, int axis, const struct winding_field *field,
                       int modulus)
{
    const int side = lattice->side;
    if (!columns_reserve(&lattice->sites[axis],
                         SITE_WORDS * (size_t)field->width * (size_t)field->height) ||
        !columns_reserve(&lattice->map[axis], (size_t)(side * side) * CHUNK_SAMPLES))
        return false;
    uint32_t **end = lattice->sites_end[axis], *map = map_middle(lattice, axis);
    for (size_t s = 0; s < CHUNK_SAMPLES; s++)
        end[s] = column(&lattice->sites[axis], s);

    const uint32_t *place = column(&field->nonzero, POINT_PLACE);
    const uint32_t *value = column(&field->nonzero, POINT_VALUE);
    const uint32_t key_step = lattice->key_step[axis];
    for (size_t i = 0, count = field->nonzero.count; i < count; i++) {
        const int s = place_sample(place[i]), point = map_point(side, place[i]);
        const uint32_t key = key_step * (uint32_t)residue_of((int32_t)value[i], modulus);
        map[point + s] = key;
        end[s][SITE_POINT] = (uint32_t)point;
        end[s][SITE_KEY] = key;
        end[s] += key != 0 ? SITE_WORDS : 0;
    }
    return true;
}

static void clear_map(struct lattice *lattice, int axis, const struct columns *nonzero)
{
    uint32_t *map = map_middle(lattice, axis);
    const int side = lattice->side;
    const uint32_t *place = column(nonzero, POINT_PLACE);
    for (size_t i = 0; i < nonzero->count; i++)
        map[map_point(side, place[i]) + place_sample(place[i])] = 0;
}

/* Placements wait in a queue, so that their scattered bins are fetched many at a time. */
enum { QUEUE_LENGTH = 512 };

struct entry {
    uint32_t key, weight;
};

struct queue {
    const uint32_t *bin_of_key;
    uint64_t *counts;
    struct entry entry[QUEUE_LENGTH];
};

static void empty_queue(struct queue *queue, const struct entry *end)
{
    for (struct entry *entry = queue->entry; entry < end; entry++)
        entry->key = queue->bin_of_key[entry->key];
    for (const struct entry *entry = queue->entry; entry < end; entry++)
        queue->counts[entry->key] += entry->weight;
}

/* One forest in one sample. */
struct enumeration {
    struct forest forest;
    const uint32_t *sites[MAX_ORDER - 1], *sites_end[MAX_ORDER - 1];
    uint32_t weight;
    struct queue *queue;
    struct entry *next;
};

/* A placement of the first edges: its key, and where it puts each closing edge in its map. */
struct placement {
    uint32_t key;
    const uint32_t *closing[MAX_CLOSINGS];
};

#define INLINE static inline __attribute__((always_inline))

INLINE void count_placement(struct enumeration *e, struct placement placement)
{
    uint32_t forbidden = 0;
    for (int c = 0; c < e->forest.closings; c++) {
        placement.key += *placement.closing[c];
        forbidden |= *placement.closing[c] & -(uint32_t)e->forest.closing[c].must_vanish;
    }
    *e->next = (struct entry){placement.key, e->weight};
    e->next += forbidden == 0;
    if (e->next == e->queue->entry + QUEUE_LENGTH) {
        empty_queue(e->queue, e->next);
        e->next = e->queue->entry;
    }
}

INLINE struct placement add_site(struct placement placement, const struct forest *forest, int edge,
                                 const uint32_t *site)
{
    placement.key += site[SITE_KEY];
    for (int c = 0; c < forest->closings; c++)
        placement.closing[c] +=
            (ptrdiff_t)forest->closing[c].sign[edge] * (int32_t)site[SITE_POINT];
    return placement;
}

#define FOR_SITES(site, e, edge) \
    for (const uint32_t *site = (e)->sites[edge]; site < (e)->sites_end[edge]; site += SITE_WORDS)

INLINE void place_edges(struct enumeration *e, struct placement root)
{
    _Static_assert(MAX_ORDER == 4, "each edge of a forest has a loop here");
    if (e->forest.edges == 0) {
        count_placement(e, root);
        return;
    }
    FOR_SITES (first, e, 0) {
        const struct placement one = add_site(root, &e->forest, 0, first);
        if (e->forest.edges == 1) {
            count_placement(e, one);
            continue;
        }
        FOR_SITES (second, e, 1) {
            const struct placement two = add_site(one, &e->forest, 1, second);
            if (e->forest.edges == 2) {
                count_placement(e, two);
                continue;
            }
            FOR_SITES (third, e, 2)
                count_placement(e, add_site(two, &e->forest, 2, third));
        }
    }
}

/* The samples of a chunk that are to be counted. */
struct samples {
    int first, last;
    uint32_t key[CHUNK_SAMPLES]; /* of the windings within cycles */
    const uint32_t *weight;
};

/* `closings` is the forest's own, given as a constant so that the loops over them unroll. */
INLINE void tally_forest(struct queue *queue, const struct lattice *lattice,
                         const struct forest *forest, int closings, const struct samples *samples)
{
    struct enumeration e = {.forest = *forest, .queue = queue, .next = queue->entry};
    e.forest.closings = closings;
    for (int s = samples->first; s < samples->last; s++) {
        struct placement root = {.key = samples->key[s]};
        for (int c = 0; c < closings; c++)
            root.closing[c] = map_middle(lattice, forest->closing[c].axis) + s;
        for (int edge = 0; edge < forest->edges; edge++) {
            e.sites[edge] = column(&lattice->sites[forest->axis[edge]], (size_t)s);
            e.sites_end[edge] = lattice->sites_end[forest->axis[edge]][s];
        }
        e.weight = samples->weight[s];
        place_edges(&e, root);
    }
    empty_queue(queue, e.next);
}

bool lattice_tally(struct lattice *lattice, const struct walk *walk, const struct binning *binning,
                   int first, int last, uint64_t *counts)
{
    struct samples samples = {first, last, .weight = walk->weight};
    lattice->side = map_side(walk);
    for (int i = 0; i < binning->axes; i++) {
        if (binning->axis[i].a == binning->axis[i].b)
            for (int s = first; s < last; s++)
                samples.key[s] += lattice->key_step[i] *
                                  (uint32_t)binning_residue(binning, i, walk->intracycle[i][s]);
        else if (!list_sites(lattice, i, &walk->field[i], binning->modulus))
            return false;
    }

    struct queue queue;
    queue.bin_of_key = binning->bin_of_key;
    queue.counts = counts;
    for (const struct forest *f = lattice->forest; f < lattice->forest + lattice->forests; f++) {
        if (f->closings == 0)
            tally_forest(&queue, lattice, f, 0, &samples);
        else if (f->closings == 1)
            tally_forest(&queue, lattice, f, 1, &samples);
        else
            tally_forest(&queue, lattice, f, MAX_CLOSINGS, &samples);
    }

    for (int i = 0; i < binning->axes; i++)
        if (binning->axis[i].a != binning->axis[i].b)
            clear_map(lattice, i, &walk->field[i].nonzero);
    return true;
}
