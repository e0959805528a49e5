#pragma once

/// @file
/// How a bundle turns states into keys. Programs do not need it.

#include <kite/bundle/Layout.h>
#include <kite/bundle/Symmetry.h>

namespace kite
{
/// @cond
/// What is left of a state once its symmetry is taken out. Immutable.
class KITE_EXPORT KeySpace
{
public:
    /// Where a state stands: seen from here, it is canonical.
    struct Frame
    {
        const double *origin;
        double heading, cos, sin;
    };

    KeySpace(std::vector<Coordinate> coordinates, Symmetry symmetry);

    /// The coordinates that a key is made of.
    const std::vector<unsigned> &keyed() const { return keyed_; }
    /// The floats in a key. An angle takes two, its cosine and sine, so that distance between keys wraps.
    unsigned size() const { return size_; }
    bool isAngle(unsigned coordinate) const { return isAngle_[coordinate]; }

    /// The frame refers to `state`.
    Frame frameOf(const double *state) const;
    /// `state` as seen from the frame.
    void toFrame(const Frame &frame, const double *state, double *local) const;
    /// The inverse of toFrame.
    void fromFrame(const Frame &frame, const double *local, double *state) const;
    /// Turns a state's rates of change, in place, into the frame.
    void ratesToFrame(const Frame &frame, double *rates) const;

    void key(const double *canonical, float *key) const;

private:
    bool yaws(unsigned quaternion) const;

    std::vector<Coordinate> coordinates_;
    Symmetry symmetry_;
    std::vector<unsigned> keyed_;
    std::vector<unsigned> quaternions_;  ///< The first coordinate of each.
    std::vector<unsigned> turned_;       ///< The angles that turn with the frame.
    std::vector<char> isAngle_;
    unsigned size_ = 0;
};
/// @endcond
}  // namespace kite
