// Highway includes this file once for each instruction set.
#include "extend/Kernels.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "extend/VectorKernels.cpp"
#include <hwy/foreach_target.h>
// Only after foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kite::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, BLOCK>;
using Indices = hn::RebindToSigned<Floats>;

/// Each loop runs down one column, with all that it needs of the term in registers.
HWY_INLINE void addSquares(const Term &term, const float *steps, std::size_t count, float *sums)
{
    const Floats d;
    const float *const column = term.column;
    const auto target = hn::Set(d, term.target), weight = hn::Set(d, term.weight);
    const auto period = hn::Set(d, term.period), drift = hn::Set(d, term.drift);
    const auto add = [&](const auto &adjusted) HWY_ATTR
    {
        for (std::size_t i = 0; i < count; i += hn::Lanes(d))
        {
            const auto difference = hn::Mul(adjusted(hn::Sub(hn::LoadU(d, column + i), target), i), weight);
            hn::StoreU(hn::Add(hn::LoadU(d, sums + i), hn::Mul(difference, difference)), d, sums + i);
        }
    };
    if (term.period > 0)
        add([&](auto x, std::size_t) HWY_ATTR { return hn::Min(hn::Abs(x), hn::Sub(period, hn::Abs(x))); });
    else if (term.drift != 0)
        add([&](auto x, std::size_t i) HWY_ATTR { return hn::Add(x, hn::Mul(drift, hn::LoadU(d, steps + i))); });
    else
        add([](auto x, std::size_t) HWY_ATTR { return x; });
}

void score(const Scoring &scoring, std::size_t count, float *scores)
{
    const Floats d;
    const Scoring s = scoring;
    std::fill_n(scores, count, 0.0F);
    for (const Term *term = s.begin; term != s.squared; ++term)
        addSquares(*term, s.steps, count, scores);
    for (std::size_t i = 0; i < count; i += hn::Lanes(d))
        hn::StoreU(
            hn::Add(hn::Sqrt(hn::LoadU(d, scores + i)), hn::Mul(hn::Set(d, s.stepCost), hn::LoadU(d, s.steps + i))), d,
            scores + i);
    for (const Term *term = s.squared; term != s.end; ++term)
        addSquares(*term, s.steps, count, scores);
}

/// The first index whose value is least, where `valuesAt` gives a vector of them.
template <class ValuesAt>
HWY_INLINE std::size_t firstLeast(std::size_t count, const ValuesAt &valuesAt)
{
    const Floats d;
    const Indices di;
    auto best = hn::Set(d, INFINITY);
    auto index = hn::Iota(di, 0), bestIndex = hn::Zero(di);
    for (std::size_t i = 0; i < count; i += hn::Lanes(d))
    {
        const auto values = valuesAt(i);
        bestIndex = hn::IfThenElse(hn::RebindMask(di, hn::Lt(values, best)), index, bestIndex);
        best = hn::Min(values, best);
        index = hn::Add(index, hn::Set(di, static_cast<std::int32_t>(hn::Lanes(d))));
    }
    const auto isLeast = hn::RebindMask(di, hn::Eq(best, hn::MinOfLanes(d, best)));
    const auto first = hn::GetLane(hn::MinOfLanes(di, hn::IfThenElse(isLeast, bestIndex, hn::Set(di, INT32_MAX))));
    return first == INT32_MAX ? 0 : static_cast<std::size_t>(first);
}

std::size_t least(const float *values, std::size_t count)
{
    return firstLeast(count, [values](std::size_t i) HWY_ATTR { return hn::LoadU(Floats(), values + i); });
}

HWY_INLINE std::size_t nearestIn(const float *blocks, std::size_t blockCount, const float *query, std::size_t axes)
{
    return firstLeast(blockCount * BLOCK,
                      [=](std::size_t i) HWY_ATTR
                      {
                          const Floats d;
                          const float *block = blocks + i / BLOCK * axes * BLOCK + i % BLOCK;
                          auto sum = hn::Zero(d);
                          for (std::size_t axis = 0; axis < axes; ++axis)
                          {
                              const auto difference =
                                  hn::Sub(hn::LoadU(d, block + axis * BLOCK), hn::Set(d, query[axis]));
                              sum = hn::Add(sum, hn::Mul(difference, difference));
                          }
                          return sum;
                      });
}

/// One robot's two or three axes get loops that are unrolled.
std::size_t nearest(const float *blocks, std::size_t blockCount, const float *query, std::size_t axes)
{
    if (axes == 2)
        return nearestIn(blocks, blockCount, query, 2);
    return axes == 3 ? nearestIn(blocks, blockCount, query, 3) : nearestIn(blocks, blockCount, query, axes);
}

Kernels kernels()
{
    return {score, least, nearest, hwy::TargetName(HWY_TARGET)};
}
}  // namespace kite::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kite
{
HWY_EXPORT(kernels);

const Kernels &vectorKernels()
{
    static const Kernels chosen = HWY_DYNAMIC_DISPATCH(kernels)();
    return chosen;
}

std::vector<Kernels> supportedKernels()
{
    std::vector<Kernels> all;
    for (const auto target : hwy::SupportedAndGeneratedTargets())
    {
        hwy::ChosenTarget choice;
        choice.Update(target);
        all.push_back(
            HWY_DISPATCH_TABLE(kernels)[std::size(HWY_DISPATCH_TABLE(kernels)) > 1 ? choice.GetIndex() : 0]());
    }
    return all;
}
}  // namespace kite
#endif
