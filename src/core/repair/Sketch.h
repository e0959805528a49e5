#pragma once

#include "repair/TangentSpace.h"

#include <kite/support/FunctionRef.h>
#include <kite/team/Shape.h>

namespace kite
{
/// A state for each step, and a control between each two. The states need not follow from the controls.
struct Sketch
{
    unsigned steps() const { return static_cast<unsigned>(controls.cols()); }

    Eigen::MatrixXd states, controls;
};

/// Where a robot may be.
struct Validity
{
    /// At a step of the trajectory.
    FunctionRef<bool(const double *state, unsigned step)> isFree;
    /// If given, for the way between two free states.
    FunctionRef<bool(const double *from, const double *control, const double *to)> isStepFree = {};
};

/// Where a sketch is to go.
struct SketchGoal
{
    const double *target;
    /// Which coordinates must end on the target's.
    const std::vector<char> &isFixed;
    /// The coordinates of the position, and the corners that it is to pass on its way. Either may be empty.
    const std::vector<unsigned> &position;
    std::vector<Point> corners;
    unsigned leastSteps = 0;
};

/// Continues a sketch to a target, with no regard for the dynamics. The position goes from corner to corner, and the
/// other coordinates soon change to the target's. With a `variety` above 0, up to 1, they all swing at random too,
/// angles may go the long way round, and the duration varies. Of several such draws it gives the one that is least
/// blocked.
Sketch continued(const Sketch &sketch, const SketchGoal &to, const Validity &validity, const TangentSpace &space,
                 double variety, Random &random);
}  // namespace kite
