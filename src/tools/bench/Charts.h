#pragma once

#include "bench/Results.h"
#include "view/Markup.h"

namespace kite::bench
{
/// Each takes one cell for each of the suite's variants, and adds an SVG picture.

/// The share of trials that had a plan by each time.
void addSuccessChart(view::Markup &out, const Suite &suite, const std::vector<Cell> &cells, double width,
                     double height);

/// Box plots, with a dot for each solved trial, of planning time and of path time.
void addDistributions(view::Markup &out, const Suite &suite, const std::vector<Cell> &cells);
}  // namespace kite::bench
