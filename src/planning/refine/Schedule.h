#pragma once

#include <kite/team/Track.h>

namespace kite
{
/// Controls that are held one after the other.
class Schedule
{
public:
    explicit Schedule(const Member &robot)
      : si_(robot.si.get()), controls_(robot.controls.get()), width_(controls_->size())
    {
    }

    std::size_t size() const { return steps_.size(); }
    double *control(std::size_t motion) { return &values_[motion * width_]; }
    const double *control(std::size_t motion) const { return &values_[motion * width_]; }
    /// An optimizer works with fractions of a step.
    double &steps(std::size_t motion) { return steps_[motion]; }
    double steps(std::size_t motion) const { return steps_[motion]; }
    double total() const;

    /// A control that equals the last one lengthens that motion.
    void append(const double *control, double steps);
    /// As a motion of its own.
    void addMotion(const double *control, double steps);
    /// The controls of a track, from one step to another.
    void append(const Track &track, unsigned first, unsigned last);

    /// Merges the neighbours that differ least, by their mean, or halves the longest motions, until there are from
    /// `least` to `most`.
    void resample(std::size_t least, std::size_t most);
    /// Stretches it to `total` steps, or as few more as can be, with a holdable number of them in each motion.
    void round(unsigned total);
    /// The least steps, from these up, that split into pieces between the least and the greatest control duration.
    double holdable(double steps) const;

private:
    double mergeError(std::size_t motion) const;

    const oc::SpaceInformation *si_;
    const ControlLayout *controls_;
    std::size_t width_;
    std::vector<double> values_, steps_;
};
}  // namespace kite
