#include "virial/stencil.h"

#include <math.h>

struct stencil stencil_make(double alpha, int modulus, int parity_offset, int points)
{
    const double period_sign = parity_offset % 2 ? -1 : 1;
    const double whole = floor(alpha), x = (alpha - whole) * modulus;
    const double sign = floor(whole / 2) == whole / 2 ? 1 : period_sign;
    if (fabs(x - rint(x)) < 1e-12)
        points = 1;

    const double centred = floor(x + 1 - points / 2.0);
    const int first = (int)fmax(0, fmin(centred, modulus + 1 - points));
    struct stencil stencil = {.points = points};
    for (int i = 0; i < points; i++) {
        stencil.node[i] = (first + i) % modulus;
        stencil.weight[i] = first + i == modulus ? sign * period_sign : sign;
        for (int j = 0; j < points; j++)
            if (j != i)
                stencil.weight[i] *= (x - first - j) / (i - j);
    }
    return stencil;
}
