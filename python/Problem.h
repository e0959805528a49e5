#pragma once

#include "models/OwnModel.h"
#include "view/Drawing.h"

#include <pybind11/numpy.h>

namespace kite::python
{
/// For each robot, a row for each step.
using Arrays = std::vector<pybind11::array_t<double, pybind11::array::c_style>>;

/// A scene, some of whose robots may stand in for a user's own.
struct Problem
{
    using Names = std::vector<std::string>;

    Scene scene;
    std::map<unsigned, OwnRobot> own;
    std::map<unsigned, std::string> types;  ///< Of those.

    /// With a tolerance, it is the team by which to check a plan.
    Team team(std::optional<double> tolerance = std::nullopt) const
    {
        return RobotMaker(scene, tolerance).makeTeam(own);
    }
    /// With no model, if it is built in.
    OwnRobot ownRobot(unsigned robot) const { return own.count(robot) ? own.at(robot) : OwnRobot(); }
    /// The most numbers in a robot's goal.
    std::size_t goalSize(unsigned robot) const;
    /// The scene as a file has it, but for its map and the steps of own robots.
    std::string yamlWithoutMap() const;
    /// Its corners, with a number for each dimension.
    std::pair<std::vector<double>, std::vector<double>> workspace() const;
    /// Each one's name, and the names in its state and its control.
    std::vector<std::tuple<std::string, Names, Names>> robots() const;
    /// The arrays must have the robots' widths, and one state more than actions. The caller holds Python's lock.
    Plan planOf(const Arrays &states, const Arrays &actions) const;
    /// The plan may be null.
    view::Drawing draw(const std::string &title, const Plan *plan, const PlanStats &stats) const;
};

/// Copies of the states and the actions.
std::pair<Arrays, Arrays> arraysOf(const Plan &plan);
}  // namespace kite::python
