#pragma once

#include "bench/Suite.h"
#include "bench/Trial.h"

namespace kite::bench
{
/// A mean and its standard error, which takes at least two values.
struct Estimate
{
    double mean;
    std::optional<double> error;
};

/// Nothing for no values.
std::optional<Estimate> estimate(const std::vector<double> &values);

/// Of ascending values, with linear interpolation between them.
double quantile(const std::vector<double> &sorted, double share);

/// With three or more significant digits, and no exponent.
std::string significant(double value);

/// The trials of one variant on one problem, or on several.
struct Cell
{
    std::vector<Trial> trials;

    /// Ascending, and of the solved trials alone, as in the paper.
    std::vector<double> values(std::optional<double> Trial::*measure) const;
};

/// A column of the paper's table.
struct Measure
{
    const char *name;
    /// Null for the rate of success.
    std::optional<double> Trial::*member;

    /// Success is in percent, with the binomial standard error.
    std::optional<Estimate> of(const Cell &cell) const;
    /// "12.3 ± 0.4" in two parts, of which the second may be empty.
    std::pair<std::string, std::string> spell(const Cell &cell) const;
};

/// Those of the trials that belong to a suite, by problem and variant.
class Results
{
public:
    /// Refers to the suite.
    Results(const Suite &suite, const std::vector<Trial> &trials);

    const Suite &suite() const { return suite_; }
    /// One cell for each variant.
    const std::vector<Cell> &row(std::size_t problem) const { return rows_[problem]; }
    /// All of them, in the suite's order.
    const std::vector<Trial> &trials() const { return trials_; }
    /// How many of the suite's trials have not been run.
    std::size_t missing() const { return missing_; }
    std::vector<Measure> measures() const;

    /// One line for each cell.
    std::string markdown() const;

private:
    const Suite &suite_;
    std::vector<std::vector<Cell>> rows_;
    std::vector<Trial> trials_;
    std::size_t missing_ = 0;
};

/// The different values of a text column, in order of first use, separated by commas.
std::string distinct(const std::vector<Trial> &trials, std::string Trial::*column);
}  // namespace kite::bench
