#include <kite/team/Track.h>

#include <algorithm>

namespace kite
{
namespace
{
/// Contacts are sought within the reach only, so one that is understated would hide them.
void checkReach(const Shape &part, const Point &position, double reach)
{
    const Point offset = part.centre - position;
    const Point local(part.cos * offset.x() + part.sin * offset.y(), part.cos * offset.y() - part.sin * offset.x(),
                      offset.z());
    if (const double farthest = (local.cwiseAbs() + part.half).norm() + part.radius;
        farthest > reach + 1e-9 * (1 + position.norm()))
        throw Error("a part of its body is placed ", farthest, " m from its position, beyond the stated reach of ",
                    reach, " m");
}
}  // namespace

Track::Track(MemberPtr robot, std::vector<double> states, std::vector<double> controls, std::vector<unsigned> ends)
  : robot_(std::move(robot)), states_(std::move(states)), controls_(std::move(controls)), ends_(std::move(ends)),
    parts_(static_cast<unsigned>(robot_->body.parts.size())), reach_(robot_->body.reach), sag_(robot_->sag)
{
    const std::size_t rows = states_.size() / robot_->states->size();
    if (rows == 0 || states_.size() != rows * robot_->states->size() ||
        controls_.size() != (rows - 1) * robot_->controls->size())
        throw Error("A path needs whole states and controls, and one state more than it has controls");
    positions_.resize(rows);
    for (unsigned step = 0; step < rows; ++step)
        positions_[step] = robot_->position(state(step));
    longestStep_ = findLongestStep();

    cost_ = robot_->runningCost ? 0 : robot_->costOf(nullptr, nullptr, steps());
    for (unsigned step = 0; robot_->runningCost && step < steps(); step += stepsHeld(step))
        cost_ += robot_->costOf(state(step), control(step), stepsHeld(step));
    if (robot_->body.isBall())
        return;
    const OwnedState at = newState(*robot_->si);
    shapes_.resize(rows * parts_);
    for (unsigned step = 0; step < rows; ++step)
    {
        robot_->states->write(state(step), at.get());
        robot_->place(at.get(), state(step), &shapes_[std::size_t{step} * parts_]);
        for (unsigned index = 0; robot_->body.place && index < parts_; ++index)
            checkReach(part(step, index), positions_[step], reach_);
    }
}

double Track::findLongestStep() const
{
    double most = 0;
    for (std::size_t row = 1; row < positions_.size(); ++row)
        most = std::max(most, (positions_[row] - positions_[row - 1]).squaredNorm());
    return std::sqrt(most);
}

unsigned Track::stepsHeld(unsigned step) const
{
    const auto end = std::upper_bound(ends_.begin(), ends_.end(), step);
    const unsigned most = end != ends_.end() ? *end - step : robot_->si->getMaxControlDuration();
    unsigned held = 1;
    while (step + held < steps() && held < most && std::equal(control(step), control(step + 1), control(step + held)))
        ++held;
    return held;
}

Shape Track::part(unsigned step, unsigned part) const
{
    if (shapes_.empty())
        return Shape::ball(position(step), reach_);
    return shapes_[std::size_t{std::min(step, steps())} * parts_ + part];
}

Shape Track::partAfter(unsigned step, double fraction, unsigned part) const
{
    if (!robot_ && step < steps())
        return obstacleAfter(step, fraction);
    if (step >= steps() || fraction == 0 || fraction == 1)
        return this->part(fraction == 1 ? step + 1 : step, part);
    return robot_->partAfter(state(step), control(step), fraction, part);
}

double Track::sag(unsigned step) const
{
    if (step >= steps())
        return 0;
    if (!robot_)
        return passages_[passageOf_[step]].sag;
    return std::equal(state(step), state(step + 1), state(step + 1)) ? 0 : sag_;
}

oc::PathControl Track::toPath() const
{
    if (!robot_)
        throw Error("A moving obstacle has no states or controls");
    oc::PathControl path(robot_->si);
    const OwnedState at = newState(*robot_->si);
    const OwnedControl applied = newControl(*robot_->si);
    robot_->states->write(state(0), at.get());
    path.append(at.get());
    for (unsigned step = 0; step < steps(); step += stepsHeld(step))
    {
        robot_->states->write(state(step + stepsHeld(step)), at.get());
        robot_->controls->write(control(step), applied.get());
        path.append(at.get(), applied.get(), stepsHeld(step) * robot_->si->getPropagationStepSize());
    }
    return path;
}

std::size_t Track::bytes() const
{
    return (states_.capacity() + controls_.capacity()) * sizeof(double) + positions_.capacity() * sizeof(Point) +
           shapes_.capacity() * sizeof(Shape) + sizeof(Track);
}
}  // namespace kite
