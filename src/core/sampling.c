#include "core/sampling.h"

#include <math.h>

#include "core/binning.h"
#include "core/number.h"
#include "core/text.h"

#define AT(member) offsetof(struct sampling, member)

const struct sampling_field sampling_fields[SAMPLING_FIELDS] = {
    {"beta", "beta", FIELD_REAL, AT(beta), MIN_BETA, MAX_BETA},
    {"density", "density", FIELD_REAL, AT(density), MIN_DENSITY, MAX_DENSITY},
    {"modulus", "modulus", FIELD_INTEGER, AT(modulus), MIN_MODULUS, MAX_MODULUS},
    {"s-max", "s_max", FIELD_REAL, AT(s_max), 0, MAX_S_MAX},
    {"slices", "slices", FIELD_POWER_OF_TWO, AT(slices), 1, MAX_SLICES},
    {"draws", "draws", FIELD_POWER_OF_TWO, AT(draws), 1, MAX_DRAWS},
    {"candidates", "candidates", FIELD_INTEGER, AT(candidates), 1, MAX_CANDIDATES},
};

double sampling_value(const struct sampling *sampling, const struct sampling_field *field)
{
    const void *place = (const char *)sampling + field->offset;
    return field->kind == FIELD_REAL ? *(const double *)place : *(const int *)place;
}

const char *method_name(enum method method)
{
    return method == METHOD_BOX ? "box" : "lattice";
}

bool method_parse(const char *text, enum method *method, struct error *error)
{
    *method = text_same_word(text, method_name(METHOD_BOX)) ? METHOD_BOX : METHOD_LATTICE;
    return text_same_word(text, method_name(*method)) ||
           REFUSE(error, "'%.60s' is not a method: choose lattice or box", text);
}

bool sampling_check(const struct sampling *sampling, const struct cycle_type *type,
                    struct error *error)
{
    FOR_SAMPLING_FIELDS (field) {
        const double value = sampling_value(sampling, field);
        if (field->offset == AT(beta) && sampling->method != METHOD_BOX)
            continue;
        if (!(value >= field->low && value <= field->high))
            return REFUSE(error, "%s %g is outside %g to %g", field->name, value, field->low,
                          field->high);
        if (field->kind == FIELD_POWER_OF_TWO && __builtin_popcount((unsigned)value) != 1)
            return REFUSE(error, "%s %g is not a power of two", field->name, value);
    }

    struct axis axes[MAX_AXES];
    const double keys = pow(sampling->modulus, cycle_type_axes(type, axes));
    if (keys > MAX_KEYS)
        return REFUSE(error,
                      "modulus %d makes a histogram of %.2g keys, too large for memory: its index "
                      "alone needs %s",
                      sampling->modulus, keys, format_bytes(keys * sizeof(uint32_t)).text);
    return true;
}

bool sampling_agree(const struct sampling *a, const char *a_source, const struct sampling *b,
                    const char *b_source, struct error *error)
{
    if (a->method != b->method)
        return REFUSE(error, "method is %s in %s but %s in %s", method_name(a->method), a_source,
                      method_name(b->method), b_source);
    FOR_SAMPLING_FIELDS (field) {
        const double in_a = sampling_value(a, field), in_b = sampling_value(b, field);
        if (in_a != in_b)
            return REFUSE(error, "%s is %s in %s but %s in %s", field->name, format_real(in_a).text,
                          a_source, format_real(in_b).text, b_source);
    }
    return true;
}
