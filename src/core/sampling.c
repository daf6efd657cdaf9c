#include "core/sampling.h"

#include <math.h>

#include "core/binning.h"
#include "core/number.h"
#include "core/text.h"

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

static bool in_range(const char *name, double value, double low, double high, struct error *error)
{
    return (value >= low && value <= high) ||
           REFUSE(error, "%s %g is outside %g to %g", name, value, low, high);
}

bool sampling_check(const struct sampling *sampling, const struct cycle_type *type,
                    struct error *error)
{
    if (sampling->method == METHOD_BOX &&
        !in_range("beta", sampling->beta, MIN_BETA, MAX_BETA, error))
        return false;
    if (!in_range("density", sampling->density, MIN_DENSITY, MAX_DENSITY, error) ||
        !in_range("s-max", sampling->s_max, 0, MAX_S_MAX, error) ||
        !in_range("modulus", sampling->modulus, MIN_MODULUS, MAX_MODULUS, error) ||
        !in_range("slices", sampling->slices, 1, MAX_SLICES, error) ||
        !in_range("draws", sampling->draws, 1, MAX_DRAWS, error))
        return false;
    if (sampling->slices & (sampling->slices - 1) || sampling->draws & (sampling->draws - 1))
        return REFUSE(error, "slices and draws must be powers of two");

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
    const struct {
        const char *name;
        double a, b;
    } settings[] = {
        {"beta", a->beta, b->beta},          {"density", a->density, b->density},
        {"modulus", a->modulus, b->modulus}, {"s-max", a->s_max, b->s_max},
        {"slices", a->slices, b->slices},    {"draws", a->draws, b->draws},
    };
    for (size_t i = 0; i < LENGTH_OF(settings); i++)
        if (settings[i].a != settings[i].b)
            return REFUSE(error, "%s is %s in %s but %s in %s", settings[i].name,
                          format_real(settings[i].a).text, a_source,
                          format_real(settings[i].b).text, b_source);
    return true;
}
