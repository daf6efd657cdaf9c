/* From steps to windings. Sums are unsigned, so that they may wrap on the way. */
#include "sample/stages.h"

static void sum_intracycle(const struct columns *steps, int32_t *q)
{
    uint32_t sum[CHUNK_SAMPLES] = {0};
    for (size_t i = 0; i < steps->count; i++)
        sum[place_sample(column(steps, POINT_PLACE)[i])] += column(steps, POINT_VALUE)[i];
    memcpy(q, sum, sizeof sum);
}

/* The smallest rectangle that holds the origin and every step. */
static void enclose_steps(const struct columns *steps, struct winding_field *field)
{
    int left = 0, right = 0, bottom = 0, top = 0;
    const uint32_t *place = column(steps, POINT_PLACE);
    for (size_t i = 0; i < steps->count; i++) {
        const int x = place_x(place[i]), y = place_y(place[i]);
        left = x < left ? x : left;
        right = x > right ? x : right;
        bottom = y < bottom ? y : bottom;
        top = y > top ? y : top;
    }
    field->left = left;
    field->bottom = bottom;
    field->width = right - left + 1;
    field->height = top - bottom + 1;
}

static void scatter_steps(struct columns *steps, struct winding_field *field)
{
    uint32_t *place = column(steps, POINT_PLACE), *cells = field->cells.data;
    const uint32_t *value = column(steps, POINT_VALUE);
    const int left = field->left, bottom = field->bottom, width = field->width;
    const size_t count = steps->count;
    for (size_t i = 0; i < count; i++) {
        const int cell = (place_y(place[i]) - bottom) * width + place_x(place[i]) - left;
        place[i] = (uint32_t)(cell * CHUNK_SAMPLES + place_sample(place[i]));
    }
    for (size_t i = 0; i < count; i++)
        cells[place[i]] += value[i];
}

static void sum_rows(struct winding_field *field)
{
    struct columns nonzero = field->nonzero;
    const size_t width = (size_t)field->width;
    for (int y = 0; y < field->height; y++)
        for (uint32_t s = 0; s < CHUNK_SAMPLES; s += LANES) {
            uint32_t *cell = field->cells.data + (size_t)y * width * CHUNK_SAMPLES + s;
            const struct vpoint first = {splat((float)field->left),
                                         splat((float)(field->bottom + y))};
            vword place = make_place(lane_numbers() + s, first), winding = {0};
            for (size_t x = 0; x < width; x++, cell += CHUNK_SAMPLES, place += 1 << PLACE_X) {
                winding += load(cell);
                store(cell, winding);
                append_points(&nonzero, place, (vint)winding, winding != 0);
            }
        }
    field->nonzero = nonzero;
}

bool sum_steps(struct walk *walk, int axis)
{
    if (walk->axis[axis].a == walk->axis[axis].b) {
        sum_intracycle(&walk->steps, walk->intracycle[axis]);
        return true;
    }
    struct winding_field *field = &walk->field[axis];
    enclose_steps(&walk->steps, field);
    const size_t size = (size_t)field->width * (size_t)field->height * CHUNK_SAMPLES;
    field->nonzero.count = 0;
    if (!columns_reserve(&field->cells, size) || !columns_reserve(&field->nonzero, size))
        return false;
    memset(field->cells.data, 0, size * sizeof *field->cells.data);
    scatter_steps(&walk->steps, field);
    sum_rows(field);
    return true;
}

bool walk_chunk(struct walk *walk)
{
    if (!trace_paths(walk))
        return false;
    for (int axis = 0; axis < walk->axes; axis++)
        if (!settle_chords(walk, axis) || !sum_steps(walk, axis))
            return false;
    return true;
}
