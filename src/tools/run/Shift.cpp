#include "run/Shift.h"

#include "run/Stopwatch.h"

#include <kite/support/Random.h>

#include <algorithm>

namespace kite::run
{
namespace
{
/// A goal that is refused is given again after this many seconds, and at most this often.
constexpr double RETRY_AFTER = 2;
constexpr unsigned MOST_REFUSALS = 10;
/// A robot may have to make way at its goal once for each errand of the others, and this much more often.
constexpr unsigned MOST_RETURNS = 100;
/// The shift is given up once robots have only waited for this many seconds.
constexpr double LONGEST_STANDSTILL = 120;

class Simulation
{
public:
    Simulation(const Team &team, const FleetOptions &options, double overstay, std::optional<Endless> endless)
      : team_(team), overstay_(overstay), endless_(std::move(endless)), random_(options.seed), fleet_(team, options),
        robots_(team.size())
    {
        shift_.setupTime = setupWatch_.seconds();
        for (unsigned robot = 0; robot < team.size(); ++robot)
        {
            robots_[robot].states = team[robot].start;
            shift_.side = std::max({shift_.side, 2 * team[robot].body.reach, team[robot].stride});
        }
    }

    Shift run()
    {
        for (unsigned robot = 0; robot < team_.size(); ++robot)
            send(robot);
        for (double lastBusy = 0; shift_.failure.empty(); ++step_)
        {
            const double now = step_ * team_.stepSize();
            call([&] { return fleet_.advanceTo(now); });
            for (unsigned robot = 0; robot < team_.size(); ++robot)
                direct(robot);
            for (unsigned robot = 0; robot < team_.size(); ++robot)
            {
                const Fleet::Status status = fleet_.status(robot);
                record(robot, status == Fleet::Status::Waiting || status == Fleet::Status::Driving);
                lastBusy = status == Fleet::Status::Driving || status == Fleet::Status::Staying ? now : lastBusy;
            }
            const auto late = std::find_if(robots_.begin(), robots_.end(), [](const Log &log) { return !log.home; });
            if (late == robots_.end() || (endless_ && now + team_.stepSize() / 2 >= endless_->seconds))
                return finish();
            if (!endless_ && now - lastBusy > LONGEST_STANDSTILL)
                fail(static_cast<unsigned>(late - robots_.begin()), "is stuck");
        }
        return std::move(shift_);
    }

private:
    struct Log
    {
        /// Its stop, or after the last its goal; and whether the fleet has taken that.
        std::size_t errand = 0;
        bool isSent = false, hasOverstayed = false;
        unsigned refusals = 0, returns = 0;
        double sentAt = 0, retryAt = 0;
        std::optional<std::size_t> station;
        /// The step from which it has been in its goal.
        std::optional<unsigned> home;
        std::vector<double> states, controls;
    };

    template <class Call>
    Fleet::Answer call(const Call &work)
    {
        const Stopwatch watch;
        Fleet::Answer answer = work();
        shift_.callTime += watch.seconds();
        if (answer.searches > 0)
            shift_.replanTimes.push_back(watch.seconds());
        // One that has made way at its goal must go back.
        for (const unsigned robot : answer.changed)
            if (Log &log = robots_[robot]; std::exchange(log.home, std::nullopt))
            {
                log.isSent = false;
                if (++log.returns > shift_.errands.size() + MOST_RETURNS)
                    fail(robot, "keeps having to make way there");
            }
        return answer;
    }

    void send(unsigned robot)
    {
        Log &log = robots_[robot];
        const Member &member = team_[robot];
        Stop stop = log.errand < member.stops.size() ? member.stops[log.errand] : Stop{member.goal};
        if (endless_)
        {
            const std::size_t drawn = random_.below(endless_->stations - (log.station ? 1 : 0));
            log.station = drawn + (log.station && drawn >= *log.station ? 1 : 0);
            stop = endless_->stopAt(robot, *log.station);
        }
        log.sentAt = fleet_.now();
        log.isSent = call([&] { return fleet_.setGoal(robot, stop.goal, stop.wait); }).isAccepted;
        log.retryAt = fleet_.now() + (log.isSent ? 0 : RETRY_AFTER);
        log.refusals = log.isSent ? 0 : log.refusals + 1;
        shift_.refusals += log.isSent ? 0 : 1;
        if (log.refusals == MOST_REFUSALS)
            fail(robot, "finds no way");
    }

    void direct(unsigned robot)
    {
        Log &log = robots_[robot];
        if (!log.isSent && fleet_.now() >= log.retryAt)
            return send(robot);
        if (log.isSent && !log.home)
            shift_.longestErrand = std::max(shift_.longestErrand, fleet_.now() - log.sentAt);
        if (!log.isSent || log.home || fleet_.status(robot) != Fleet::Status::Idle)
            return;
        if (!endless_ && log.errand == team_[robot].stops.size())
            log.home = step_;
        else if (overstay_ > 0 && !std::exchange(log.hasOverstayed, true))
            call([&] { return fleet_.reportStay(robot, random_.uniform(0, overstay_)); });
        else
        {
            shift_.errands.push_back(fleet_.now());
            ++log.errand;
            log.hasOverstayed = false;
            send(robot);
        }
    }

    void record(unsigned robot, bool hasErrand)
    {
        Log &log = robots_[robot];
        const std::vector<double> state = fleet_.state(robot), control = fleet_.control(robot);
        if (const Point at = team_[robot].position(state.data()) / shift_.side;
            hasErrand && step_ > 0 && std::equal(state.rbegin(), state.rend(), log.states.rbegin()))
            shift_.waits[{std::lround(at.x()), std::lround(at.y())}] += team_.stepSize();
        log.states.insert(log.states.end(), step_ > 0 ? state.begin() : state.end(), state.end());
        log.controls.insert(log.controls.end(), control.begin(), control.end());
    }

    void fail(unsigned robot, const std::string &cause)
    {
        const std::size_t errand = robots_[robot].errand;
        shift_.failure = text("at ", fleet_.now(), " s, ", team_.label(robot), ", bound for ",
                              endless_                             ? text("station ", *robots_[robot].station)
                              : errand < team_[robot].stops.size() ? text("its stop ", errand)
                                                                   : "its goal",
                              ", ", cause);
    }

    Shift finish()
    {
        Plan &plan = shift_.plan.emplace();
        for (unsigned robot = 0; robot < team_.size(); ++robot)
        {
            Log &log = robots_[robot];
            const std::size_t steps = std::max(log.home.value_or(step_), 1U);
            // Only a shift that is over at once lacks the last state.
            const std::vector<double> state = fleet_.state(robot);
            log.states.insert(log.states.end(), state.begin(), state.end());
            log.states.resize((steps + 1) * state.size());
            log.controls.resize(steps * team_[robot].controls->size());
            plan.tracks.push_back(
                std::make_shared<Track>(team_.member(robot), std::move(log.states), std::move(log.controls)));
        }
        std::sort(shift_.replanTimes.begin(), shift_.replanTimes.end());
        return std::move(shift_);
    }

    const Stopwatch setupWatch_;  ///< Before the fleet, whose making it times.
    const Team &team_;
    const double overstay_;
    const std::optional<Endless> endless_;
    Random random_;
    Fleet fleet_;
    std::vector<Log> robots_;
    unsigned step_ = 0;
    Shift shift_;
};
}  // namespace

Shift simulate(const Team &team, const FleetOptions &options, double overstay, const std::optional<Endless> &endless)
{
    return Simulation(team, options, overstay, endless).run();
}
}  // namespace kite::run
