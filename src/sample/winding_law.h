/*
 * The exact winding about the origin of a Brownian bridge from a to b with variance σ².
 *
 * Its action is S = (|a||b| + a·b)/σ². With E drawn from Exp(1), the bridge turns as its chord
 * does if E ≤ S. Otherwise it makes round((uC - φ)/2π) more turns, where φ is the angle from a to
 * b, C is Cauchy and cosh u = (Eσ² - a·b)/(|a||b|). Below, `reach` is Eσ².
 */
#pragma once

#include "sample/vector_random.h"

/* E > S, without a square root. */
INLINE vint within_reach(struct vpoint a, struct vpoint b, vfloat reach)
{
    const vfloat excess = reach - dot(a, b);
    return (excess > 0) & (excess * excess > dot(a, a) * dot(b, b));
}

/* The extra turns, where within_reach holds. */
INLINE vint extra_turns(struct vpoint a, struct vpoint b, vfloat reach, vword word)
{
    const vfloat excess = reach - dot(a, b);
    const vfloat norms2 = vmax(dot(a, a) * dot(b, b), splat(1e-30F));
    const vfloat sinh_part = vsqrt(vmax(excess * excess - norms2, splat(0)));
    const vfloat u = vlog(vmax((excess + sinh_part) / vsqrt(norms2), splat(1)));
    return to_int(vround((u * cauchy(word) - angle_between(a, b)) * (float)(0.5 / M_PI)));
}
