#pragma once

#include "repair/Knots.h"

namespace kite
{
/// A validity checker says only yes or no. This turns its answers into planes that an optimizer can keep its path
/// outside of, by bisection, and renews the planes as the path moves. The bounds of the state give planes too. Lengths
/// are in units of the tangent space.
class Contacts
{
public:
    /// The state at a share of a shot is free where normal'(state - point) >= 0.
    struct Plane
    {
        Eigen::Index shot;
        double share;
        Eigen::VectorXd normal, point;
        bool isBound = false;
        /// That product, at the last update.
        double clearance = 0;
    };

    explicit Contacts(Flow &flow);

    void clear() { planes_.clear(); }
    /// Returns false, and changes nothing, if the path has gone deeper into obstacles than it was by more than
    /// `deeper`.
    bool update(const Knots &knots, const Validity &validity, bool betweenSteps, double deeper = INFINITY);

    /// In the order of their shots.
    const std::vector<Plane> &planes() const { return planes_; }
    /// Whether the last update found the whole path free.
    bool isClear() const { return isClear_; }

private:
    bool isFree(const Eigen::VectorXd &state);
    bool isFree(const Eigen::VectorXd &state, const Eigen::VectorXd &way, double distance);
    double boundary(const Eigen::VectorXd &from, const Eigen::VectorXd &way, double blocked, double free);
    void moveTo(const Knots &knots, Eigen::Index shot, double share);
    bool findClip(const Knots &knots, Eigen::Index shot, unsigned step);
    bool isCovered(bool isBound) const;
    void addBounds();
    Eigen::VectorXd crossing(const Knots &knots, const Eigen::VectorXd &lastFree);
    double add(const Eigen::VectorXd &crossing);
    bool renew(Plane &plane);
    void fit(Plane &plane, const Eigen::VectorXd &way, double blocked, double free);
    double clearanceOf(const Plane &plane);

    Flow &flow_;
    const TangentSpace &space_;
    std::vector<Plane> planes_;
    bool isClear_ = false;
    double depth_ = 0;

    const Validity *validity_ = nullptr;
    /// The state that is being looked at, and where on the path it lies.
    Eigen::VectorXd state_;
    Eigen::Index shot_ = 0;
    double share_ = 0;
    unsigned step_ = 0;
    Eigen::VectorXd moved_, clamped_, change_;
};
}  // namespace kite
