/*
 * The fate of each slice. Two pairs that share a particle are correlated only if both come close
 * to winding, so such a slice is crowded and will be bisected. In any other, each pair is settled
 * on its own. The work is done in short passes over a tile that fits the first-level cache.
 */
#include "sample/stages.h"

/* Three particles meet within a slice this short too rarely to leave a bias above 1e-9. */
enum { DEEPEST_LEVEL = 24 };

enum { TILE = 256, LEADS_IN_WORD = 32 / LEAD_BITS };

/*
 * How close one pair comes to winding. With r from the chord's middle to the nearest lattice
 * point, and c half the chord, every lattice point has Sσ²/2 ≥ r² - c².
 */
struct approach {
    vfloat gap;         /* max(r² - c², 0) */
    vfloat half_chord2; /* c² */
    vfloat distance2;   /* r² */
    vword tag;          /* with the top bit set if the chord neither crosses a row nor may turn */
};

struct tile {
    struct slices slices;
    size_t vectors;
    float sigma2;
    struct approach approach[MAX_PAIRS][TILE / LANES];
    vfloat closest[TILE / LANES]; /* a lower bound on (S₁ + S₂)σ²/2 over all placements */
    vint settled[TILE / LANES];
};

/* The position of particle j seen from particle i < j. */
INLINE struct vpoint relative(struct cursor from, size_t vector, int i, int j)
{
    from.at += vector * LANES;
    const struct vpoint far = get_point(from, position_field(j));
    return i == 0 ? far : minus(far, get_point(from, position_field(i)));
}

/*
 * Whether E can exceed S, knowing only the leading bits of the uniform number exp(-E). The bits
 * of a float, read as an integer, are 2^23 (127 + log₂) or a little less.
 */
INLINE vint may_turn(vfloat gap, vword lead, float sigma2)
{
    const vfloat log_lead = to_float((vint)to_float((vint)lead));
    return gap * ((float)(0x1p24 / M_LN2) / sigma2) + log_lead < (127 + LEAD_BITS) * 0x1p23F;
}

static void measure_pair(struct tile *tile, int i, int j, bool same_cycle, const uint32_t *words)
{
    const struct slices slices = tile->slices;
    const float sigma2 = tile->sigma2;
    const uint32_t shift = pair_index(i, j) % LEADS_IN_WORD * LEAD_BITS;
    const uint32_t level = (uint32_t)slices.level << TAG_LEVEL;
    struct approach *approach = tile->approach[pair_index(i, j)];
    for (size_t v = 0; v < tile->vectors; v++) {
        const struct vpoint a = relative(slices.start, v, i, j), b = relative(slices.end, v, i, j);
        const struct vpoint half = times(0.5F, minus(b, a));
        struct vpoint r = plus(a, half);
        if (!same_cycle)
            r = minus(r, (struct vpoint){vround(r.x), vround(r.y)});
        const vfloat half_chord2 = dot(half, half), distance2 = dot(r, r);
        const vfloat gap = vmax(distance2 - half_chord2, splat(0));

        const vword lead = load(words + v * LANES) >> shift & LEAD_MASK;
        const vint crosses = same_cycle ? a.y * b.y <= 0 : vfloor(a.y) != vfloor(b.y);
        const vword idle = ~(vword)(crosses | may_turn(gap, lead, sigma2)) & 1U << 31;
        approach[v] =
            (struct approach){gap, half_chord2, distance2,
                              load(slices.sample + v * LANES) | lead << TAG_LEAD | level | idle};
    }
}

static const struct approach *approach_of(const struct tile *tile, int i, int j)
{
    return tile->approach[i < j ? pair_index(i, j) : pair_index(j, i)];
}

/* Two `tied` strands j and k, of one cycle, meet particle i only by meeting each other. */
static void measure_encounter(struct tile *tile, int i, int j, int k, bool tied)
{
    const struct approach *one = approach_of(tile, i, j), *other = approach_of(tile, i, k);
    const struct approach *base = approach_of(tile, j, k);
    for (size_t v = 0; v < tile->vectors; v++) {
        vfloat sum = one[v].gap + other[v].gap;
        if (tied)
            sum = vmax(sum, 0.5F * base[v].distance2 - one[v].half_chord2 - other[v].half_chord2);
        tile->closest[v] = vmin(tile->closest[v], sum);
    }
}

static void measure_tile(struct tile *tile, const struct walk *walk, const uint32_t *words,
                         size_t word_pitch)
{
    const int *cycle_of = walk->cycle_of;
    for (int j = 1; j < walk->particles; j++)
        for (int i = 0; i < j; i++)
            measure_pair(tile, i, j, cycle_of[i] == cycle_of[j],
                         words + pair_index(i, j) / LEADS_IN_WORD * word_pitch);
    for (size_t v = 0; v < tile->vectors; v++)
        tile->closest[v] = splat(INFINITY);
    for (int k = 1; k < walk->particles; k++)
        for (int j = 0; j < k; j++)
            for (int i = 0; i < walk->particles; i++)
                if (i != j && i != k)
                    measure_encounter(tile, i, j, k,
                                      cycle_of[j] == cycle_of[k] &&
                                          walk->sampling.method == METHOD_LATTICE);
}

static void append_crowded(struct tile *tile, struct columns *list, size_t size, float limit)
{
    const struct slices slices = tile->slices;
    struct cursor to = cursor_at(list, list->count);
    for (size_t v = 0, at = 0; v < tile->vectors; v++, at += LANES) {
        const vint live = lanes_within(at, slices.count), crowded = tile->closest[v] < limit;
        const struct selection selection = select_lanes(live & crowded);
        tile->settled[v] = live & ~crowded;
        for (size_t field = 0; field < size; field += 2) {
            put_point(to, field, get_point(cursor_moved(slices.start, 0, at), field), selection);
            put_point(to, size + field, get_point(cursor_moved(slices.end, 0, at), field),
                      selection);
        }
        put_word(to, 3 * size, load(slices.sample + at), selection);
        to.at += selection.count;
    }
    list->count = (size_t)(to.at - list->data);
}

static void append_chords(const struct tile *tile, struct columns *list, int i, int j)
{
    const struct slices slices = tile->slices;
    const struct approach *approach = approach_of(tile, i, j);
    struct cursor to = cursor_at(list, list->count);
    for (size_t v = 0; v < tile->vectors; v++) {
        const vword tag = approach[v].tag;
        const struct selection selection = select_lanes(tile->settled[v] & ((vint)tag >= 0));
        put_point(to, CHORD_START, relative(slices.start, v, i, j), selection);
        put_point(to, CHORD_END, relative(slices.end, v, i, j), selection);
        put_word(to, CHORD_TAG, tag, selection);
        to.at += selection.count;
    }
    list->count = (size_t)(to.at - list->data);
}

bool sort_slices(struct walk *walk, struct slices slices)
{
    struct columns *crowded = &walk->crowded[slices.level % 2];
    const size_t words_each = ((size_t)walk->pairs + LEADS_IN_WORD - 1) / LEADS_IN_WORD;
    const uint32_t *words = draw_words(walk, words_each * slices.count);
    if (!words || !columns_reserve(crowded, crowded->count + slices.count))
        return false;
    for (int p = 0; p < walk->pairs; p++)
        if (!columns_reserve(&walk->chords[p], walk->chords[p].count + slices.count))
            return false;

    struct tile tile;
    tile.sigma2 = 2 * slice_variance(walk, slices.level);
    const float s_max = slices.level < DEEPEST_LEVEL ? (float)walk->sampling.s_max : 0;
    for (size_t at = 0; at < slices.count; at += TILE) {
        const size_t count = slices.count - at < TILE ? slices.count - at : TILE;
        tile.slices =
            (struct slices){cursor_moved(slices.start, 0, at), cursor_moved(slices.end, 0, at),
                            slices.sample + at, count, slices.level};
        tile.vectors = (count + LANES - 1) / LANES;
        measure_tile(&tile, walk, words + at, slices.count);
        append_crowded(&tile, crowded, position_field(walk->particles), s_max * tile.sigma2 / 2);
        for (int j = 1; j < walk->particles; j++)
            for (int i = 0; i < j; i++)
                append_chords(&tile, &walk->chords[pair_index(i, j)], i, j);
    }
    return true;
}
