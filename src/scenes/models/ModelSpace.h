#pragma once

#include "models/Dynamics.h"

#include <kite/scene/Scene.h>

#include <bitset>

namespace kite
{
/// A model's states: real vectors whose angles wrap and whose attitude has a length of 1, projected on their position.
class ModelSpace final : public ob::RealVectorStateSpace
{
public:
    using Angles = std::bitset<64>;

    /// What the coordinates of a state are, as in Equations.
    struct Form
    {
        unsigned positions;
        Angles angles;
        bool hasAttitude = false;
    };

    /// `slack` is how far past its bounds a state still satisfies them.
    ModelSpace(const std::vector<Component> &state, const Form &form, const Scene &scene, double slack);

    void enforceBounds(ob::State *state) const override;
    bool satisfiesBounds(const ob::State *state) const override;
    double distance(const ob::State *a, const ob::State *b) const override;
    void interpolate(const ob::State *from, const ob::State *to, double t, ob::State *state) const override;
    ob::StateSamplerPtr allocDefaultStateSampler() const override;
    void registerProjections() override;

private:
    double difference(unsigned coordinate, double a, double b) const;

    Angles isAngle_;
    unsigned positions_;
    Span attitude_;
    double slack_;
};

/// With these controls, and steps of so many seconds. It still needs a propagator and a checker.
oc::SpaceInformationPtr makeSpaces(const std::shared_ptr<ModelSpace> &states, const std::vector<Component> &control,
                                   double step, unsigned longestEdge);
}  // namespace kite
