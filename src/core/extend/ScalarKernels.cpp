#include "extend/Kernels.h"

#include <algorithm>
#include <cmath>

namespace kite
{
namespace
{
float addSquares(float sum, const Term *begin, const Term *end, std::size_t row, float steps)
{
    for (const Term *term = begin; term != end; ++term)
    {
        float difference = term->column[row] - term->target;
        if (term->period > 0)
            difference = std::min(std::abs(difference), term->period - std::abs(difference));
        else if (term->drift != 0)
            difference += term->drift * steps;
        difference *= term->weight;
        sum += difference * difference;
    }
    return sum;
}

void score(const Scoring &s, std::size_t count, float *scores)
{
    for (std::size_t i = 0; i < count; ++i)
        scores[i] = addSquares(std::sqrt(addSquares(0, s.begin, s.squared, i, s.steps[i])) + s.stepCost * s.steps[i],
                               s.squared, s.end, i, s.steps[i]);
}

std::size_t least(const float *values, std::size_t count)
{
    return static_cast<std::size_t>(std::min_element(values, values + count) - values);
}

std::size_t nearest(const float *blocks, std::size_t blockCount, const float *query, std::size_t axes)
{
    std::size_t best = 0;
    float bestSum = INFINITY;
    for (std::size_t point = 0; point < blockCount * BLOCK; ++point)
    {
        float sum = 0;
        for (std::size_t axis = 0; axis < axes; ++axis)
        {
            const float difference = blocks[(point / BLOCK * axes + axis) * BLOCK + point % BLOCK] - query[axis];
            sum += difference * difference;
        }
        if (sum < bestSum)
        {
            bestSum = sum;
            best = point;
        }
    }
    return best;
}
}  // namespace

const Kernels &scalarKernels()
{
    static const Kernels kernels{score, least, nearest, "scalar"};
    return kernels;
}
}  // namespace kite
