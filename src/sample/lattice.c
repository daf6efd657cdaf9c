#include "sample/lattice.h"

/* A site's x and y share one word, x + y × 2^16, so that sites add and subtract as words. */
enum { SITE_POINT, SITE_KEY, SITE_WORDS, SITE_Y = 16 };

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
    }
}

void lattice_free(struct lattice *lattice)
{
    for (int i = 0; i < MAX_AXES; i++)
        columns_free(&lattice->sites[i]);
}

/*
 * Sorts a field's non-zero points by sample, and replaces each winding in its cells by what it
 * adds to a key. A multiple of the modulus is no winding at all at the α of the grid.
 */
static bool list_sites(struct lattice *lattice, int axis, struct winding_field *field, int modulus)
{
    const struct columns *sites = &lattice->sites[axis];
    if (!columns_reserve(&lattice->sites[axis],
                         SITE_WORDS * (size_t)field->width * (size_t)field->height))
        return false;
    size_t *count = lattice->site_count[axis];
    for (int s = 0; s < CHUNK_SAMPLES; s++)
        count[s] = 0;

    const struct winding_field f = *field;
    const uint32_t *place = column(&f.nonzero, POINT_PLACE),
                   *value = column(&f.nonzero, POINT_VALUE);
    const uint32_t key_step = lattice->key_step[axis];
    for (size_t i = 0; i < f.nonzero.count; i++) {
        const int s = place_sample(place[i]), x = place_x(place[i]), y = place_y(place[i]);
        const uint32_t key = key_step * (uint32_t)residue_of((int32_t)value[i], modulus);
        f.cells.data[((y - f.bottom) * f.width + x - f.left) * CHUNK_SAMPLES + s] = key;
        uint32_t *site = column(sites, (size_t)s) + SITE_WORDS * count[s];
        site[SITE_POINT] = (uint32_t)x + ((uint32_t)y << SITE_Y);
        site[SITE_KEY] = key;
        count[s] += key != 0;
    }
    return true;
}

/* What a closing edge needs for its look-ups, in one sample. */
struct lookup {
    const uint32_t *cells;
    uint32_t width, height;
    uint32_t forbidden; /* all ones if the winding must vanish */
};

static inline uint32_t look_up(const struct lookup *field, uint32_t point)
{
    const uint32_t x = point % (1U << SITE_Y), y = point >> SITE_Y;
    const uint32_t inside = -(uint32_t)((x < field->width) & (y < field->height));
    return field->cells[(size_t)((y * field->width + x) & inside) * CHUNK_SAMPLES] & inside;
}

struct enumeration {
    const struct forest *forest;
    const uint32_t *sites[MAX_ORDER - 1];
    size_t site_count[MAX_ORDER - 1];
    struct lookup lookup[MAX_PAIRS];
    const uint32_t *bin_of_key;
    uint64_t *counts;
};

/* The innermost loop; `closings` is a constant where it is called, for the common forests. */
static inline __attribute__((always_inline)) void
place_last_edge(const struct enumeration *e, int closings, uint32_t key, const uint32_t *point)
{
    const int edge = e->forest->edges - 1;
    const uint32_t *site = e->sites[edge], *end = site + SITE_WORDS * e->site_count[edge];
    for (; site < end; site += SITE_WORDS) {
        uint32_t full_key = key + site[SITE_KEY], forbidden = 0;
        for (int c = 0; c < closings; c++) {
            const uint32_t sign = (uint32_t)e->forest->closing[c].sign[edge];
            const uint32_t winding = look_up(&e->lookup[c], point[c] + sign * site[SITE_POINT]);
            full_key += winding;
            forbidden |= winding & e->lookup[c].forbidden;
        }
        e->counts[e->bin_of_key[full_key]] += forbidden == 0;
    }
}

/* Runs over the sites of the edges from `edge` on. `point` has the closing edges' sums so far. */
static void place_edges(const struct enumeration *e, int edge, uint32_t key, const uint32_t *point)
{
    const int closings = e->forest->closings;
    if (edge == e->forest->edges - 1 || edge == MAX_ORDER - 2) {
        if (closings == 0)
            place_last_edge(e, 0, key, point);
        else if (closings == 1)
            place_last_edge(e, 1, key, point);
        else
            place_last_edge(e, closings, key, point);
        return;
    }
    for (size_t i = 0; i < e->site_count[edge]; i++) {
        const uint32_t *site = e->sites[edge] + SITE_WORDS * i;
        uint32_t moved[MAX_PAIRS];
        for (int c = 0; c < closings; c++)
            moved[c] = point[c] + (uint32_t)e->forest->closing[c].sign[edge] * site[SITE_POINT];
        place_edges(e, edge + 1, key + site[SITE_KEY], moved);
    }
}

static void tally_forest(struct enumeration *e, const struct lattice *lattice,
                         const struct walk *walk, int sample, uint32_t key)
{
    const struct forest *forest = e->forest;
    if (forest->edges == 0) {
        e->counts[e->bin_of_key[key]]++;
        return;
    }
    for (int edge = 0; edge < forest->edges; edge++) {
        e->sites[edge] = column(&lattice->sites[forest->axis[edge]], (size_t)sample);
        e->site_count[edge] = lattice->site_count[forest->axis[edge]][sample];
    }
    uint32_t point[MAX_PAIRS];
    for (int c = 0; c < forest->closings; c++) {
        const struct winding_field *field = &walk->field[forest->closing[c].axis];
        e->lookup[c] =
            (struct lookup){field->cells.data + sample, (uint32_t)field->width,
                            (uint32_t)field->height, -(uint32_t)forest->closing[c].must_vanish};
        point[c] = -((uint32_t)field->left + ((uint32_t)field->bottom << SITE_Y));
    }
    place_edges(e, 0, key, point);
}

bool lattice_tally(struct lattice *lattice, struct walk *walk, const struct binning *binning,
                   int first, int last, uint64_t *counts)
{
    for (int i = 0; i < binning->axes; i++)
        if (binning->axis[i].a != binning->axis[i].b &&
            !list_sites(lattice, i, &walk->field[i], binning->modulus))
            return false;

    struct enumeration e = {.bin_of_key = binning->bin_of_key};
    e.counts = counts;
    for (int s = first; s < last; s++) {
        uint32_t key = 0;
        for (int i = 0; i < binning->axes; i++)
            if (binning->axis[i].a == binning->axis[i].b)
                key += lattice->key_step[i] *
                       (uint32_t)binning_residue(binning, i, walk->intracycle[i][s]);
        for (e.forest = lattice->forest; e.forest < lattice->forest + lattice->forests; e.forest++)
            tally_forest(&e, lattice, walk, s, key);
    }
    return true;
}
