#pragma once

#include "models/OwnModel.h"
#include "team/SolidsChecker.h"

namespace kite
{
/// Holds a user's model to its limits and its validity function, and to a scene's rules. Immutable.
class OwnChecker final : public StepValidityChecker, public SolidsChecker
{
public:
    /// `robot` has been probed, and its body is one rigid shape.
    OwnChecker(const Member &robot, std::shared_ptr<const OwnModel> model, const Scene &scene, double tolerance);

    bool isValid(const ob::State *state) const override { return accepts(nullptr, nullptr, state, nullptr); }
    bool isStepValid(const ob::State *from, const oc::Control *control, const ob::State *to) const override
    {
        return accepts(from, control, to, nullptr);
    }
    std::string describeFault(const ob::State *from, const oc::Control *control, const ob::State *to) const override;
    /// Less than 0 by as far as the body is inside the clearance of an obstacle. Otherwise 0.
    double clearance(const ob::State *state) const override;
    Solids solids() const override;
    std::string describeOtherFault(const ob::State *from, const oc::Control *control,
                                   const ob::State *to) const override;

private:
    /// A state alone where `from` is null.
    struct Motion
    {
        const double *from, *control, *to;
    };

    bool accepts(const ob::State *from, const oc::Control *control, const ob::State *to, std::string *fault,
                 bool heedsSolids = true) const;
    Shape placed(const Shape &shape, const double *state) const;
    template <class Test>
    auto withSweep(const Shape &shape, const Motion &motion, const Test &test) const;
    bool keepsClear(const Shape &shape, const Motion &motion, const Shape &obstacle, double clearance) const;
    bool staysInside(const Motion &motion, double travel) const;
    std::optional<unsigned> findObstacle(const Motion &motion, double chord) const;

    std::shared_ptr<const OwnModel> model_;
    Shape body_;
    double reach_, sag_, stride_, tolerance_;
    Rules rules_;
    unsigned dimensions_;
    Point min_, max_;
    std::vector<Shape> walls_;  ///< Around the workspace.
    ObstacleGrid obstacles_;
    OccupancyMapPtr map_;
};
}  // namespace kite
