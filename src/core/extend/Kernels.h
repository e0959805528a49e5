#pragma once

#include <cstddef>
#include <vector>

namespace kite
{
/// Arrays that the kernels read are padded to a multiple of this many floats.
constexpr std::size_t BLOCK = 16;

/// One coordinate of a distance: weight * (column + drift * steps - target), the short way round if it has a period.
struct Term
{
    const float *column;
    float target, weight;
    float period;  ///< 0 for none.
    float drift;   ///< Ignored if there is a period.
};

/// What a row scores: the norm of the first terms, plus the squares of the others, plus stepCost * steps.
struct Scoring
{
    const Term *begin, *squared, *end;
    const float *steps;
    float stepCost;
};

/// The loops that rank edges and find nearest nodes. Every version gives the very same floats.
struct Kernels
{
    void (*score)(const Scoring &scoring, std::size_t count, float *scores);
    /// The index of the least value; of equals, the first.
    std::size_t (*least)(const float *values, std::size_t count);
    /// The index of the point nearest to `query`. Each block holds BLOCK points, axis by axis.
    std::size_t (*nearest)(const float *blocks, std::size_t blockCount, const float *query, std::size_t axes);
    const char *name;
};

/// The widest vector code that this processor runs.
const Kernels &vectorKernels();
/// The vector code for each instruction set that this processor runs, the widest first.
std::vector<Kernels> supportedKernels();
/// Plain loops, which define what the kernels compute.
const Kernels &scalarKernels();
}  // namespace kite
