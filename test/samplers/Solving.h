#pragma once

#include "extend/Systems.h"

#include <kite/extend/Install.h>

#include <gmock/gmock.h>

namespace kite::test
{
/// The iterations that it takes to an exact path that replays; 0 if there is none within `most`.
inline unsigned iterationsToSolve(oc::SimpleSetup &setup, unsigned most = 100000)
{
    unsigned count = 0;
    const auto status = setup.solve(ob::PlannerTerminationCondition([&] { return ++count > most; }));
    return status == ob::PlannerStatus::EXACT_SOLUTION && setup.getSolutionPath().check() ? count : 0;
}

template <class Planner>
ob::PlannerPtr plannerFor(const oc::SpaceInformationPtr &si)
{
    return std::make_shared<Planner>(si);
}

/// Seeds OMPL, and collects KiTE's warnings.
class Solving : public testing::Test, private ompl::msg::OutputHandler
{
protected:
    Solving()
    {
        ompl::msg::useOutputHandler(this);
        ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
        ompl::RNG::setSeed(1);
    }
    ~Solving() override { ompl::msg::noOutputHandler(); }

    std::vector<std::string> warnings;

private:
    void log(const std::string &line, ompl::msg::LogLevel, const char *, int) override
    {
        if (line.rfind("KiTE", 0) == 0)
            warnings.push_back(line);
    }
};
}  // namespace kite::test
