#include "refine/Schedule.h"

#include <algorithm>
#include <numeric>

namespace kite
{
double Schedule::total() const
{
    return std::accumulate(steps_.begin(), steps_.end(), 0.0);
}

void Schedule::append(const double *control, double steps)
{
    if (size() > 0 && std::equal(control, control + width_, this->control(size() - 1)))
        steps_.back() += steps;
    else
        addMotion(control, steps);
}

void Schedule::addMotion(const double *control, double steps)
{
    values_.insert(values_.end(), control, control + width_);
    steps_.push_back(steps);
}

void Schedule::append(const Track &track, unsigned first, unsigned last)
{
    for (unsigned step = first; step < last; ++step)
        append(track.control(step), 1);
}

/// What merging a motion with the next adds to the squared error of the controls, each over its range.
double Schedule::mergeError(std::size_t motion) const
{
    double sum = 0;
    for (unsigned i = 0; i < width_; ++i)
        if (const double range = (*controls_)[i].high - (*controls_)[i].low; range > 0)
            sum += std::pow((control(motion)[i] - control(motion + 1)[i]) / range, 2);
    return sum * steps_[motion] * steps_[motion + 1] / (steps_[motion] + steps_[motion + 1] + 1e-9);
}

void Schedule::resample(std::size_t least, std::size_t most)
{
    const auto at = [](auto &vector, std::size_t index) { return vector.begin() + static_cast<std::ptrdiff_t>(index); };
    std::vector<double> errors;
    for (std::size_t motion = 0; size() > most && motion + 1 < size(); ++motion)
        errors.push_back(mergeError(motion));
    while (size() > most)
    {
        const auto motion = static_cast<std::size_t>(std::min_element(errors.begin(), errors.end()) - errors.begin());
        const double share = steps_[motion + 1] / (steps_[motion] + steps_[motion + 1] + 1e-9);
        for (unsigned i = 0; i < width_; ++i)
            control(motion)[i] += share * (control(motion + 1)[i] - control(motion)[i]);
        steps_[motion] += steps_[motion + 1];
        values_.erase(at(values_, (motion + 1) * width_), at(values_, (motion + 2) * width_));
        steps_.erase(at(steps_, motion + 1));
        errors.erase(at(errors, motion));
        for (std::size_t near = motion == 0 ? 0 : motion - 1; near <= motion && near < errors.size(); ++near)
            errors[near] = mergeError(near);
    }
    while (size() > 0 && size() < least)
    {
        const auto motion = static_cast<std::size_t>(std::max_element(steps_.begin(), steps_.end()) - steps_.begin());
        const double half = std::floor(steps_[motion] / 2);
        if (half < 1)
            break;
        const std::vector<double> copy(control(motion), control(motion) + width_);
        values_.insert(at(values_, motion * width_), copy.begin(), copy.end());
        steps_[motion] -= half;
        steps_.insert(at(steps_, motion), half);
    }
}

double Schedule::holdable(double steps) const
{
    const double whole = std::max(std::ceil(steps), 0.0);
    return std::max(whole, std::ceil(whole / si_->getMaxControlDuration()) * si_->getMinControlDuration());
}

void Schedule::round(unsigned total)
{
    const double wanted = holdable(total), scale = wanted / std::max(this->total(), 1e-9);
    double exact = 0, whole = 0;
    for (double &steps : steps_)
    {
        exact += scale * steps;
        steps = std::max(std::round(exact) - whole, 0.0);
        const double above = holdable(steps), below = steps - std::fmod(steps, si_->getMaxControlDuration());
        steps = above - steps < steps - below ? above : below;
        whole += steps;
    }
    double &longest = *std::max_element(steps_.begin(), steps_.end());
    longest = holdable(longest + wanted - whole);
}
}  // namespace kite
