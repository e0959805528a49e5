#include <kite/team/TeamSpace.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>

#include "bundle/OwnSampler.h"
#include "team/JointGoal.h"
#include "team/Timeline.h"

#include <algorithm>

namespace kite
{
namespace
{
ob::State *stateOf(const ob::State *joint, unsigned robot)
{
    return joint->as<ob::CompoundState>()->components[robot];
}

oc::Control *controlOf(const oc::Control *joint, unsigned robot)
{
    return joint->as<oc::CompoundControl>()->components[robot];
}

/// Each robot's flag, then the step count.
double *parkedIn(const ob::State *joint, const Team &team)
{
    return stateOf(joint, team.size())->as<ob::RealVectorStateSpace::StateType>()->values;
}

double *parkingIn(const oc::Control *joint, const Team &team)
{
    return controlOf(joint, team.size())->as<oc::RealVectorControlSpace::ControlType>()->values;
}

/// The first robot's position, or its first coordinate if it has none: a joint state has too many for a grid.
class LeaderProjection : public ob::ProjectionEvaluator
{
public:
    LeaderProjection(const ob::StateSpace *space, MemberPtr leader)
      : ProjectionEvaluator(space), leader_(std::move(leader)), axes_(leader_->pose->position)
    {
        if (axes_.empty())
            axes_ = {0};
    }

    unsigned getDimension() const override { return static_cast<unsigned>(axes_.size()); }

    void defaultCellSizes() override
    {
        bounds_.resize(getDimension());
        cellSizes_.resize(getDimension());
        for (unsigned axis = 0; axis < getDimension(); ++axis)
        {
            const Coordinate &c = (*leader_->states)[axes_[axis]];
            bounds_.low[axis] = c.low;
            bounds_.high[axis] = c.high;
            cellSizes_[axis] = std::max((c.high - c.low) / 20, 1e-3);
        }
    }

    void project(const ob::State *state, Eigen::Ref<Eigen::VectorXd> projection) const override
    {
        const std::vector<double> values = leader_->states->values(stateOf(state, 0));
        for (unsigned axis = 0; axis < getDimension(); ++axis)
            projection[axis] = values[axes_[axis]];
    }

private:
    MemberPtr leader_;
    std::vector<unsigned> axes_;
};

class FlagSpace : public ob::RealVectorStateSpace
{
public:
    explicit FlagSpace(unsigned robots) : RealVectorStateSpace(robots + 1)
    {
        setBounds(0, 1);
        bounds_.high.back() = FOREVER;
    }
    /// OMPL's would fit a random projection to samples, which nobody reads.
    void registerProjections() override {}
};

class JointSpace : public ob::CompoundStateSpace
{
public:
    explicit JointSpace(const Team &team)
    {
        setName("Team" + getName());
        for (unsigned robot = 0; robot < team.size(); ++robot)
            addSubspace(team[robot].si->getStateSpace(), 1);
        addSubspace(std::make_shared<FlagSpace>(team.size()), 0);
        lock();
        registerDefaultProjection(std::make_shared<LeaderProjection>(this, team.member(0)));
    }

    /// The robots' own spaces are set up already, and many robots may share one.
    void setup() override
    {
        components_.back()->setup();
        StateSpace::setup();  // NOLINT(bugprone-parent-virtual-call)
    }
};

/// OMPL's compound sampler would hand each robot's sampler the joint state.
class JointControlSampler : public oc::CompoundControlSampler
{
public:
    explicit JointControlSampler(const oc::CompoundControlSpace *space) : CompoundControlSampler(space)
    {
        for (unsigned part = 0; part < space->getSubspaceCount(); ++part)
            CompoundControlSampler::addSampler(originalControlSampler(*space->getSubspace(part)));
    }

    using CompoundControlSampler::sample;
    using CompoundControlSampler::sampleNext;
    void sample(oc::Control *control, const ob::State *state) override
    {
        for (unsigned part = 0; part < samplers_.size(); ++part)
            samplers_[part]->sample(controlOf(control, part), stateOf(state, part));
    }
    void sampleNext(oc::Control *control, const oc::Control *previous, const ob::State *state) override
    {
        for (unsigned part = 0; part < samplers_.size(); ++part)
            samplers_[part]->sampleNext(controlOf(control, part), controlOf(previous, part), stateOf(state, part));
    }
};

class JointControlSpace : public oc::CompoundControlSpace
{
public:
    JointControlSpace(const ob::StateSpacePtr &space, const Team &team) : CompoundControlSpace(space)
    {
        for (unsigned robot = 0; robot < team.size(); ++robot)
            addSubspace(team[robot].si->getControlSpace());
        const auto flags = std::make_shared<oc::RealVectorControlSpace>(space, team.size());
        ob::RealVectorBounds bounds(team.size());
        bounds.setHigh(1);
        flags->setBounds(bounds);
        addSubspace(flags);
        lock();
    }

    oc::ControlSamplerPtr allocDefaultControlSampler() const override
    {
        return std::make_shared<JointControlSampler>(this);
    }
};

class JointPropagator : public oc::StatePropagator
{
public:
    explicit JointPropagator(TeamSpaceInformation *si) : StatePropagator(si), team_(si->team()) {}

    void propagate(const ob::State *from, const oc::Control *control, double duration, ob::State *to) const override
    {
        if (to != from)
            si_->copyState(to, from);
        double *parked = parkedIn(to, team_);
        for (unsigned robot = 0; robot < team_.size(); ++robot)
        {
            ob::State *state = stateOf(to, robot);
            if (parkingIn(control, team_)[robot] > 0.5 && team_[robot].mayFinish(state))
                parked[robot] = 1;
            if (parked[robot] < 0.5)
                team_[robot].si->getStatePropagator()->propagate(stateOf(from, robot), controlOf(control, robot),
                                                                 duration, state);
        }
        parked[team_.size()] += duration / team_.stepSize();
    }

    bool canPropagateBackward() const override { return false; }

private:
    const Team &team_;
};

class JointValidityChecker : public ob::StateValidityChecker
{
public:
    explicit JointValidityChecker(TeamSpaceInformation *si) : StateValidityChecker(si), team_(si->team()) {}

    bool isValid(const ob::State *joint) const override
    {
        const auto now = static_cast<unsigned>(std::lround(parkedIn(joint, team_)[team_.size()]));
        Timeline timeline(team_, {false, team_.rules().clearance});
        for (unsigned robot = 0; robot < team_.size(); ++robot)
        {
            const Member &member = team_[robot];
            if (!member.si->isValid(stateOf(joint, robot)))
                return false;
            const auto standing = std::make_shared<Track>(
                team_.member(robot), member.states->values(stateOf(joint, robot)), std::vector<double>());
            Timeline::Cursor cursor;
            if (withStep(*standing, now, [&](const Step &step) { return timeline.blocker(step, cursor); }))
                return false;
            timeline.add(robot, standing, {now, now});
        }
        return true;
    }

private:
    const Team &team_;
};

/// Whether any robot parks or changes its control at this instant.
bool changesAt(const Plan &plan, unsigned step)
{
    return std::any_of(plan.tracks.begin(), plan.tracks.end(),
                       [step](const TrackPtr &track)
                       {
                           return step == track->steps() ||
                                  (step < track->steps() &&
                                   !std::equal(track->control(step - 1), track->control(step), track->control(step)));
                       });
}
}  // namespace

std::shared_ptr<TeamSpaceInformation> TeamSpaceInformation::create(Team team)
{
    if (team.size() == 0)
        throw Error("A team needs at least one robot");
    const auto controls = std::make_shared<JointControlSpace>(std::make_shared<JointSpace>(team), team);
    return std::shared_ptr<TeamSpaceInformation>(new TeamSpaceInformation(std::move(team), controls));
}

TeamSpaceInformation::TeamSpaceInformation(Team team, const oc::ControlSpacePtr &controls)
  : SpaceInformation(controls->getStateSpace(), controls), team_(std::move(team))
{
    setPropagationStepSize(team_.stepSize());
    setMinMaxControlDuration(1, team_[0].si->getMaxControlDuration());
    setStatePropagator(std::make_shared<JointPropagator>(this));
    setStateValidityChecker(std::make_shared<JointValidityChecker>(this));
}

void TeamSpaceInformation::pose(ob::ProblemDefinition &problem) const
{
    if (problem.getSpaceInformation().get() != this)
        throw Error("The problem belongs to another space information than this team's");
    const OwnedState start = newState(*this);
    for (unsigned robot = 0; robot < team_.size(); ++robot)
        team_[robot].states->write(team_[robot].start.data(), stateOf(start.get(), robot));
    std::fill_n(parkedIn(start.get(), team_), team_.size() + 1, 0.0);
    problem.clearStartStates();
    problem.addStartState(start.get());
    problem.setGoal(std::make_shared<JointGoal>(problem.getSpaceInformation(), team_));
}

TeamPath::TeamPath(const ob::SpaceInformationPtr &si, Team team, Plan plan, bool jointStates)
  : PathControl(si), team_(std::move(team)), plan_(std::move(plan))
{
    const auto &joint = static_cast<const oc::SpaceInformation &>(*si);
    const OwnedState state = newState(joint);
    const OwnedControl control = newControl(joint);
    const auto writeState = [&](unsigned step)
    {
        for (unsigned robot = 0; robot < team_.size(); ++robot)
        {
            const Track &track = *plan_.tracks[robot];
            team_[robot].states->write(track.state(std::min(step, track.steps())), stateOf(state.get(), robot));
            parkedIn(state.get(), team_)[robot] = step > track.steps() ? 1 : 0;
        }
        parkedIn(state.get(), team_)[team_.size()] = step;
    };
    const auto writeControl = [&](unsigned step)
    {
        joint.nullControl(control.get());
        for (unsigned robot = 0; robot < team_.size(); ++robot)
            if (const Track &track = *plan_.tracks[robot]; step < track.steps())
                team_[robot].controls->write(track.control(step), controlOf(control.get(), robot));
            else
                parkingIn(control.get(), team_)[robot] = 1;
    };

    writeState(0);
    append(state.get());
    const auto last = jointStates ? static_cast<unsigned>(std::lround(plan_.makespan() / team_.stepSize())) : 0;
    for (unsigned first = 0, step = 1; step <= last; ++step)
        if (changesAt(plan_, step) || step - first == joint.getMaxControlDuration())
        {
            writeControl(first);
            writeState(step);
            append(state.get(), control.get(), (step - first) * team_.stepSize());
            first = step;
        }
}

bool TeamPath::check() const
{
    return !validate(team_, plan_) && PathControl::check();
}
}  // namespace kite
