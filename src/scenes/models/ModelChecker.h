#pragma once

#include "models/ModelBody.h"
#include "team/SolidsChecker.h"

#include <kite/scene/Scene.h>

namespace kite
{
/// Holds a built-in model to its limits, to the workspace and away from the obstacles. Immutable.
class ModelChecker final : public StepValidityChecker, public SolidsChecker
{
public:
    /// The least margin of a grid that serves this model.
    static double marginFor(const RobotModel &model, const Rules &rules, double tolerance);

    ModelChecker(ob::SpaceInformation *si, const RobotModel &model, const Scene &scene,
                 std::shared_ptr<const ObstacleGrid> obstacles, double tolerance);

    bool isValid(const ob::State *state) const override;
    bool isStepValid(const ob::State *from, const oc::Control *control, const ob::State *to) const override;
    std::string describeFault(const ob::State *from, const oc::Control *control, const ob::State *to) const override;
    /// Less than 0 by as far as the body is inside the clearance of an obstacle, or past the border. Otherwise 0.
    double clearance(const ob::State *state) const override;
    bool isBlocked(const Point &position, double radius) const override;
    Solids solids() const override;
    std::string describeOtherFault(const ob::State *from, const oc::Control *control,
                                   const ob::State *to) const override;

    bool accepts(const double *state) const { return !find({nullptr, nullptr, state}, standing_); }

private:
    struct Limit
    {
        unsigned coordinate;
        double low, high;
    };
    /// A state alone where `from` is null.
    struct Motion
    {
        const double *from, *control, *to;
    };
    /// A motion that ends inside this box, and this far from all obstacles, needs no closer look.
    struct SafeZone
    {
        Point min, max;
        double distance;
    };
    struct Violation
    {
        enum Kind
        {
            None,
            PastLimit,
            Hitch,
            Border,
            Obstacle,
            Cell
        };
        Kind kind = None;
        unsigned index = 0;  ///< Of the coordinate, the obstacle or the map's cell.

        explicit operator bool() const { return kind != None; }
    };

    SafeZone safeZoneFor(double travel) const;
    Motion motionOf(const ob::State *from, const oc::Control *control, const ob::State *to) const;
    Violation find(const Motion &motion, const SafeZone &zone) const;
    Violation findObstacle(const Motion &motion, ObstacleGrid::Range near, double distance) const;
    Violation findObstacleOfBall(const Motion &motion, ObstacleGrid::Range near, double distance) const;
    Violation findCell(const Motion &motion) const;
    bool staysInside(const Motion &motion) const;
    Shape partAfter(const Motion &motion, double fraction, unsigned part) const;
    /// How far the body is inside the workspace, under the bounds rule.
    double room(const double *state) const;
    bool keepsRoom(const Motion &motion, double start, double length, double startRoom, double endRoom,
                   unsigned depth) const;

    std::array<Limit, MAX_STATE_SIZE> limits_{};
    unsigned limitCount_ = 0, dimensions_, positions_;
    bool hasHitch_;
    double hitch_;
    SafeZone standing_, stepping_;
    std::shared_ptr<const ObstacleGrid> obstacles_;
    OccupancyMapPtr map_;

    RobotModel model_;
    ModelBody body_;
    Advance advance_;
    Rules rules_;
    Point min_, max_;   ///< Widened by the tolerance.
    double clearance_;  ///< Less the tolerance.
    double sag_;
    bool isBall_;
    /// In any valid motion the position stays this far inside the workspace, and this far from all that is solid.
    double leastInset_, leastDistance_;
};
}  // namespace kite
