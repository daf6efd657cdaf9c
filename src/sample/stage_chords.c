/*
 * From chords to steps: the changes of the winding number as one walks right along a lattice row.
 * A chord that crosses the row makes one step, and extra turns about a point make two.
 */
#include "sample/stages.h"
#include "sample/winding_law.h"

struct chords {
    struct vpoint a, b;
    vword tag;
    vint live;
};

INLINE struct chords get_chords(const struct columns *list, size_t at)
{
    const struct cursor from = cursor_at(list, at);
    return (struct chords){get_point(from, CHORD_START), get_point(from, CHORD_END),
                           get_word(from, CHORD_TAG), lanes_within(at, list->count)};
}

/* Rows in (lowest y, highest y] are crossed. Points right of an upward crossing lose a turn. */
INLINE bool cross_rows(struct columns *steps, struct chords chords)
{
    const struct vpoint a = chords.a, b = chords.b;
    const vint upward = b.y > a.y;
    const vfloat top = vmax(a.y, b.y);
    vfloat row = vfloor(vmin(a.y, b.y)) + 1;
    vint crossing = chords.live & (row <= top);
    const vfloat slope = (b.x - a.x) / choose(crossing, b.y - a.y, splat(1));
    do {
        struct vpoint point = {vround(a.x + (row - a.y) * slope), row};
        const vint is_left = passes_anticlockwise(minus(a, point), minus(b, point)) == upward;
        point.x -= to_float(is_left);
        if (!columns_reserve(steps, steps->count))
            return false;
        append_points(steps, make_place(chords.tag, point), upward | 1, crossing);
        row += 1;
        crossing &= row <= top;
    } while (any(crossing));
    return true;
}

/* Opposite vectors get opposite answers even on the axis, as strands that swap places need. */
INLINE vint in_upper_half(struct vpoint point)
{
    return (point.y > 0) | ((point.y == 0) & (point.x > 0));
}

/* Within a cycle, each crossing of the line y = 0 is half a turn. */
INLINE bool cross_axis(struct columns *steps, struct chords chords)
{
    if (!columns_reserve(steps, steps->count))
        return false;
    append_points(steps, chords.tag % CHUNK_SAMPLES, ~passes_anticlockwise(chords.a, chords.b) | 1,
                  chords.live & (in_upper_half(chords.a) ^ in_upper_half(chords.b)));
    return true;
}

/* Eσ², from the tag's leading bits and level and from a word of further bits. */
INLINE vfloat draw_reach(vword tag, vword word, float variance)
{
    const vfloat lead = to_float((vint)(tag >> TAG_LEAD & LEAD_MASK));
    const vfloat sigma2 = (vfloat)((vword)splat(2 * variance) - (tag >> TAG_LEVEL << 23));
    return -vlog((lead + uniform(word)) * (1.F / (1 << LEAD_BITS))) * sigma2;
}

INLINE bool append_near(struct columns *near, struct chords chords, struct vpoint point,
                        vfloat reach, vword word)
{
    if (!columns_reserve(near, near->count))
        return false;
    const struct vpoint a = minus(chords.a, point), b = minus(chords.b, point);
    const struct selection selection =
        select_lanes(lane_bits(chords.live & within_reach(a, b, reach)));
    const struct cursor to = cursor_at(near, near->count);
    near->count += selection.count;
    put_point(to, NEAR_START, a, selection);
    put_point(to, NEAR_END, b, selection);
    put_word(to, NEAR_REACH, (vword)reach, selection);
    put_word(to, NEAR_WORD, word, selection);
    put_word(to, NEAR_PLACE, make_place(chords.tag, point), selection);
    return true;
}

/*
 * The points with S < E fill an ellipse whose foci are the chord's ends. This goes through the
 * lattice points of its bounding box. A placement uses only one of them, so they may share E, and
 * their Cauchy words need only be uniform one by one.
 */
INLINE bool find_near_points(struct columns *near, struct chords chords, vfloat reach, vword word)
{
    const struct vpoint half = times(0.5F, minus(chords.b, chords.a));
    const struct vpoint centre = plus(chords.a, half);
    const vfloat minor2 = 0.5F * vabs(reach);
    const struct vpoint extent = {vsqrt(minor2 + half.x * half.x), vsqrt(minor2 + half.y * half.y)};
    const struct vpoint low = minus(centre, extent), high = plus(centre, extent);
    const vfloat left = vfloor(low.x) + 1;

    struct vpoint point = {left, vfloor(low.y) + 1};
    chords.live &= (point.x <= high.x) & (point.y <= high.y);
    do {
        if (!append_near(near, chords, point, reach, word))
            return false;
        word += 0x9e3779b9; /* the golden ratio spreads the neighbours' words evenly */
        const vint row_done = point.x + 1 > high.x;
        point = (struct vpoint){choose(row_done, left, point.x + 1), point.y - to_float(row_done)};
        chords.live &= point.y <= high.y;
    } while (any(chords.live));
    return true;
}

static bool list_chords(struct walk *walk, const struct columns *list, bool same_cycle)
{
    const uint32_t *words = draw_words(walk, 2 * list->count);
    if (!words || !columns_reserve(&walk->noise, list->count))
        return false;
    uint32_t *reaches = walk->noise.data;
    for (size_t at = 0; at < list->count; at += LANES)
        store(reaches + at,
              (vword)draw_reach(get_chords(list, at).tag, load(words + at), walk->variance));

    for (size_t at = 0; at < list->count; at += LANES) {
        const struct chords chords = get_chords(list, at);
        if (!(same_cycle ? cross_axis(&walk->steps, chords) : cross_rows(&walk->steps, chords)))
            return false;
    }
    for (size_t at = 0; at < list->count; at += LANES) {
        const struct chords chords = get_chords(list, at);
        const vfloat reach = (vfloat)load(reaches + at);
        const vword word = load(words + list->count + at);
        if (!(same_cycle ? append_near(&walk->near, chords, (struct vpoint){{0}, {0}}, reach, word)
                         : find_near_points(&walk->near, chords, reach, word)))
            return false;
    }
    return true;
}

static bool draw_turns(struct walk *walk, bool same_cycle)
{
    const struct columns near = walk->near;
    if (!columns_reserve(&walk->steps, walk->steps.count + 2 * near.count))
        return false;
    for (size_t at = 0; at < near.count; at += LANES) {
        const struct cursor from = cursor_at(&near, at);
        const vword turns =
            (vword)extra_turns(get_point(from, NEAR_START), get_point(from, NEAR_END),
                               (vfloat)get_word(from, NEAR_REACH), get_word(from, NEAR_WORD));
        const vword place = get_word(from, NEAR_PLACE);
        const vint turning = lanes_within(at, near.count) & (turns != 0);
        append_points(&walk->steps, place, (vint)(same_cycle ? 2 * turns : turns), turning);
        if (!same_cycle)
            append_points(&walk->steps, place + (1 << PLACE_X), (vint)-turns, turning);
    }
    return true;
}

bool settle_chords(struct walk *walk, int axis)
{
    const bool same_cycle = walk->axis[axis].a == walk->axis[axis].b;
    walk->steps.count = walk->near.count = 0;
    for (int p = 0; p < walk->pairs; p++) {
        if (walk->axis_of_pair[p] != axis)
            continue;
        if (!list_chords(walk, &walk->chords[p], same_cycle))
            return false;
        walk->chords[p].count = 0;
    }
    return draw_turns(walk, same_cycle);
}
