#pragma once

#include "models/Dynamics.h"

#include <kite/scene/Scene.h>

namespace kite
{
/// A built-in model's states: real vectors whose angles wrap, projected on their position.
class ModelSpace final : public ob::RealVectorStateSpace
{
public:
    /// `slack` is how far past its bounds a state still satisfies them.
    ModelSpace(const RobotModel &model, const Scene &scene, double slack);

    void enforceBounds(ob::State *state) const override;
    bool satisfiesBounds(const ob::State *state) const override;
    double distance(const ob::State *a, const ob::State *b) const override;
    void interpolate(const ob::State *from, const ob::State *to, double t, ob::State *state) const override;
    void registerProjections() override;

private:
    double difference(unsigned coordinate, double a, double b) const;

    std::array<bool, MAX_STATE_SIZE> isAngle_{};
    unsigned positions_;
    double slack_;
};
}  // namespace kite
