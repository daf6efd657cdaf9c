/*
 * Paths, level by level: a slice of level l lasts 2^-l. Only relative positions matter, so a
 * configuration is the particles' positions seen from particle 0.
 */
#include "sample/stages.h"

/* Strands end on a grid so coarse that differences are exact, and they join without a gap. */
#define END_GRID 0x1p-14F

/* tools/check-bias sets this, to magnify the rounding of single precision. */
#ifndef MIDPOINT_GRID
#define MIDPOINT_GRID 0
#endif

INLINE struct vpoint on_grid(struct vpoint point, float grid)
{
    return grid > 0 ? times(grid, (struct vpoint){vround(point.x / grid), vround(point.y / grid)})
                    : point;
}

/* The ends of the strands of one closed loop that starts at a uniform point of the cell. */
static void draw_loop(struct cursor words, int length, float variance, struct vpoint *start,
                      struct vpoint *end)
{
    struct vpoint step[MAX_ORDER], drift = {{0}, {0}};
    for (int k = 0; k < length; k++) {
        const vword word = get_word(words, 2 + (size_t)k);
        step[k] = times(sqrtf(variance), gaussian(gaussian_square(word), word));
        drift = plus(drift, times(1.F / (float)length, step[k]));
    }
    struct vpoint at = {uniform(get_word(words, 0)), uniform(get_word(words, 1))};
    for (int k = 0; k < length; k++) {
        start[k] = end[(k + length - 1) % length] = on_grid(at, END_GRID);
        at = plus(at, minus(step[k], drift));
    }
}

/* The configurations at times 0 and 1. */
static bool draw_ends(struct walk *walk)
{
    const size_t slices = (size_t)walk->sampling.slices;
    const size_t words = 2 * (size_t)walk->type.cycles + (size_t)walk->particles;
    if (!draw_words(walk, words * CHUNK_SAMPLES))
        return false;

    for (size_t s = 0; s < CHUNK_SAMPLES; s += LANES) {
        struct vpoint start[MAX_ORDER] = {0}, end[MAX_ORDER] = {0};
        struct cursor word = {walk->words.data + s, CHUNK_SAMPLES};
        for (int c = 0, first = 0; c < walk->type.cycles; first += walk->type.length[c++]) {
            draw_loop(word, walk->type.length[c], walk->variance, start + first, end + first);
            word = cursor_moved(word, 2 + (size_t)walk->type.length[c], 0);
        }
        for (int i = 1; i < walk->particles; i++) {
            set_point(cursor_at(&walk->vertices, s), position_field(i), minus(start[i], start[0]));
            set_point(cursor_at(&walk->vertices, slices * CHUNK_SAMPLES + s), position_field(i),
                      minus(end[i], end[0]));
        }
    }
    return true;
}

/* Fills walk->noise with `count` configurations of independent standard Gaussians. */
static bool draw_noise(struct walk *walk, size_t count)
{
    const uint32_t *words = draw_words(walk, ((size_t)walk->particles - 1) * count);
    if (!words || !columns_reserve(&walk->noise, count))
        return false;
    const struct cursor noise = cursor_at(&walk->noise, 0);
    for (int i = 1; i < walk->particles; i++, words += count) {
        const struct cursor own = cursor_moved(noise, position_field(i), 0);
        for (size_t at = 0; at < count; at += LANES)
            store(own.at + at, (vword)gaussian_square(load(words + at)));
        for (size_t at = 0; at < count; at += LANES)
            set_point(cursor_moved(own, 0, at), 0,
                      gaussian((vfloat)load(own.at + at), load(words + at)));
    }
    return true;
}

/*
 * One vector of Brownian-bridge midpoints. Each particle's has standard deviation `spread`, so
 * the relative ones have covariance spread² (1 + δ_ij), whose Cholesky factor is applied here.
 */
INLINE void set_midpoints(struct cursor middle, struct cursor start, struct cursor end,
                          int particles, struct cursor noise, float spread)
{
    struct vpoint shared = {{0}, {0}};
    UNROLL
    for (int i = 1; i < MAX_ORDER; i++) {
        if (i == particles)
            break;
        const size_t field = position_field(i);
        const float n = (float)i;
        const struct vpoint kick = get_point(noise, field);
        const struct vpoint mean =
            times(0.5F, plus(get_point(start, field), get_point(end, field)));
        const struct vpoint offset = plus(shared, times(spread * sqrtf((n + 1) / n), kick));
        set_point(middle, field, on_grid(plus(mean, offset), MIDPOINT_GRID));
        shared = plus(shared, times(spread * sqrtf(1 / (n * (n + 1))), kick));
    }
}

static float midpoint_spread(const struct walk *walk, int level)
{
    return sqrtf(slice_variance(walk, level) / 4);
}

/* Fills in the vertices between the ends, for every sample alike. */
static bool bisect_evenly(struct walk *walk)
{
    const size_t total = (size_t)walk->sampling.slices * CHUNK_SAMPLES;
    if (!draw_noise(walk, total - CHUNK_SAMPLES))
        return false;
    const int particles = walk->particles;
    const struct cursor first = cursor_at(&walk->vertices, 0);
    struct cursor noise = cursor_at(&walk->noise, 0);
    int level = 0;
    for (size_t span = total; span > CHUNK_SAMPLES; span /= 2, level++) {
        const float spread = midpoint_spread(walk, level);
        for (size_t at = 0; at < total; at += span)
            for (size_t s = at; s < at + CHUNK_SAMPLES; s += LANES, noise.at += LANES)
                set_midpoints(cursor_moved(first, 0, s + span / 2), cursor_moved(first, 0, s),
                              cursor_moved(first, 0, s + span), particles, noise, spread);
    }
    return true;
}

static bool bisect_crowded(struct walk *walk, int level)
{
    struct columns *list = &walk->crowded[level % 2];
    const int particles = walk->particles;
    const size_t size = position_field(particles), count = list->count;
    const struct cursor start = cursor_at(list, 0), end = cursor_moved(start, size, 0);
    const struct cursor middle = cursor_moved(end, size, 0);
    const float spread = midpoint_spread(walk, level);
    if (!draw_noise(walk, count))
        return false;
    const struct cursor noise = cursor_at(&walk->noise, 0);
    for (size_t at = 0; at < count; at += LANES)
        set_midpoints(cursor_moved(middle, 0, at), cursor_moved(start, 0, at),
                      cursor_moved(end, 0, at), particles, cursor_moved(noise, 0, at), spread);

    const uint32_t *sample = column(list, 3 * size);
    list->count = 0;
    return sort_slices(walk, (struct slices){start, middle, sample, count, level + 1}) &&
           sort_slices(walk, (struct slices){middle, end, sample, count, level + 1});
}

bool trace_paths(struct walk *walk)
{
    const size_t total = (size_t)walk->sampling.slices * CHUNK_SAMPLES;
    if (!columns_reserve(&walk->vertices, total + CHUNK_SAMPLES) || !draw_ends(walk) ||
        !bisect_evenly(walk))
        return false;

    uint32_t *sample = column(&walk->vertices, position_field(walk->particles));
    for (size_t at = 0; at < total; at += LANES)
        store(sample + at, lane_numbers() + (uint32_t)(at % CHUNK_SAMPLES));
    int level = __builtin_ctz((unsigned)walk->sampling.slices);
    const struct slices even = {cursor_at(&walk->vertices, 0),
                                cursor_at(&walk->vertices, CHUNK_SAMPLES), sample, total, level};
    if (!sort_slices(walk, even))
        return false;
    for (; walk->crowded[level % 2].count > 0; level++)
        if (!bisect_crowded(walk, level))
            return false;
    return true;
}
