#pragma once

#include "models/Dynamics.h"

#include <kite/scene/Scene.h>

#include <bitset>

namespace kite
{
/// A model's states: real vectors whose angles wrap, projected on their position.
class ModelSpace final : public ob::RealVectorStateSpace
{
public:
    using Angles = std::bitset<64>;

    /// `slack` is how far past its bounds a state still satisfies them.
    ModelSpace(const std::vector<Component> &state, const Angles &angles, const Scene &scene, double slack);

    void enforceBounds(ob::State *state) const override;
    bool satisfiesBounds(const ob::State *state) const override;
    double distance(const ob::State *a, const ob::State *b) const override;
    void interpolate(const ob::State *from, const ob::State *to, double t, ob::State *state) const override;
    void registerProjections() override;

private:
    double difference(unsigned coordinate, double a, double b) const;

    Angles isAngle_;
    unsigned positions_;
    double slack_;
};

/// With these controls, and steps of STEP. It still needs a propagator and a checker.
oc::SpaceInformationPtr makeSpaces(const std::shared_ptr<ModelSpace> &states, const std::vector<Component> &control,
                                   unsigned longestEdge);
}  // namespace kite
