#include "core/cycle_type.h"

#include <string.h>

#include "core/text.h"

struct cycle_type cycle_type_make(int cycles, const int *length)
{
    struct cycle_type type = {0};
    for (int value = MAX_ORDER; value > 0; value--)
        for (int i = 0; i < cycles && type.cycles < MAX_ORDER; i++)
            if (length[i] == value) {
                type.name[type.cycles] = (char)('0' + value);
                type.length[type.cycles++] = value;
            }
    return type;
}

bool parse_digits(const char *text, int *count, int digit[MAX_ORDER], struct error *error)
{
    if (!*text || text[strspn(text, "123456789")])
        return REFUSE(error, "'%.60s' is not a row of digits from 1 to 9, such as 21", text);
    long order = 0;
    for (const char *p = text; *p; p++)
        order += *p - '0';
    if (order > MAX_ORDER)
        return REFUSE(error, "%.60s is of order %ld, and the highest order supported is %d", text,
                      order, MAX_ORDER);
    for (*count = 0; text[*count]; ++*count)
        digit[*count] = text[*count] - '0';
    return true;
}

bool cycle_type_parse(const char *text, struct cycle_type *type, struct error *error)
{
    int cycles, length[MAX_ORDER];
    if (!parse_digits(text, &cycles, length, error))
        return false;
    *type = cycle_type_make(cycles, length);
    if (cycle_type_particles(type) < 2)
        return REFUSE(error, "a cycle type needs at least two particles");
    return true;
}

int cycle_type_particles(const struct cycle_type *type)
{
    int particles = 0;
    for (int i = 0; i < type->cycles; i++)
        particles += type->length[i];
    return particles;
}

/* Lists the ways to share `left` particles among the cycles from `next` on. */
static struct cycle_type *list_partitions(struct cycle_type *out, int *length, int next, int cycles,
                                          int left)
{
    if (next == cycles) {
        if (left == 0)
            *out++ = cycle_type_make(cycles, length);
        return out;
    }
    for (length[next] = left; length[next] > 0; length[next]--)
        if (next == 0 || length[next] <= length[next - 1])
            out = list_partitions(out, length, next + 1, cycles, left - length[next]);
    return out;
}

void cycle_type_list(struct cycle_type types[MAX_TYPES])
{
    int length[MAX_ORDER];
    for (int order = 2; order <= MAX_ORDER; order++)
        for (int cycles = 1; cycles <= order; cycles++)
            types = list_partitions(types, length, 0, cycles, order);
}

int cycle_type_index(const struct cycle_type *type)
{
    struct cycle_type types[MAX_TYPES];
    cycle_type_list(types);
    for (int i = 0; i < MAX_TYPES; i++)
        if (strcmp(types[i].name, type->name) == 0)
            return i;
    return -1;
}

struct type_names cycle_type_names(unsigned types)
{
    struct cycle_type list[MAX_TYPES];
    struct type_names names = {""};
    cycle_type_list(list);
    FOR_TYPES (t, types)
        text_add_words(names.text, sizeof names.text, list[t].name);
    return names;
}

int cycle_type_axes(const struct cycle_type *type, struct axis axes[MAX_AXES])
{
    int count = 0;
    for (int a = 0; a < type->cycles; a++)
        if (type->length[a] > 1)
            axes[count++] = (struct axis){a, a};
    for (int a = 0; a < type->cycles; a++)
        for (int b = a + 1; b < type->cycles; b++)
            axes[count++] = (struct axis){a, b};
    return count;
}

static struct grouping *list_groupings(struct grouping *out, struct grouping partial, int next,
                                       int cycles)
{
    if (next == cycles || next == MAX_ORDER) {
        *out = partial;
        return out + 1;
    }
    for (int group = 0; group <= partial.groups; group++) {
        struct grouping longer = partial;
        longer.group_of[next] = group;
        longer.groups += group == partial.groups;
        out = list_groupings(out, longer, next + 1, cycles);
    }
    return out;
}

int grouping_list(int cycles, struct grouping groupings[MAX_GROUPINGS])
{
    return (int)(list_groupings(groupings, (struct grouping){0}, 0, cycles) - groupings);
}

struct grouping grouping_of_graph(const struct cycle_type *type, const bool *linked)
{
    struct axis axes[MAX_AXES];
    const int count = cycle_type_axes(type, axes);
    int leader[MAX_ORDER];
    for (int c = 0; c < MAX_ORDER; c++)
        leader[c] = c;
    for (int i = 0; i < count; i++) {
        if (!linked[i])
            continue;
        const int one = leader[axes[i].a], other = leader[axes[i].b];
        for (int c = 0; c < type->cycles; c++)
            if (leader[c] == one || leader[c] == other)
                leader[c] = one < other ? one : other;
    }
    struct grouping components = {0};
    for (int c = 0; c < type->cycles; c++)
        components.group_of[c] =
            leader[c] == c ? components.groups++ : components.group_of[leader[c]];
    return components;
}
