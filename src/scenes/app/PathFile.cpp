#include "files/Text.h"
#include "support/Spelling.h"

#include <kite/app/Problem.h>
#include <kite/support/Angle.h>
#include <kite/support/Files.h>

namespace kite::app
{
namespace
{
constexpr std::size_t MAX_PATH_BYTES = std::size_t{256} << 20;
constexpr std::size_t MAX_STEPS = 2'000'000;

std::vector<double> parseRow(const std::string &line, const std::string &place)
{
    std::vector<double> row;
    std::istringstream words(line.substr(0, line.find('#')));
    for (std::string word; words >> word;)
    {
        row.push_back(parseNumber(word).value_or(NAN));
        if (!std::isfinite(row.back()))
            throw Error(place, inQuotes(word), " is not a finite number");
    }
    return row;
}

/// Undoes what printing with few digits does to angles and quaternions, which OMPL would refuse.
void mend(double *state, const StateLayout &layout, const std::string &place)
{
    for (unsigned index = 0; index < layout.size(); ++index)
        if (layout[index].kind == Coordinate::Kind::Angle)
            state[index] = wrapAngle(state[index]);
        else if (layout[index].kind == Coordinate::Kind::Quaternion)
        {
            Eigen::Map<Eigen::Vector4d> quaternion(state + index);
            const double error = std::abs(quaternion.norm() - 1);
            if (error > 0.01)
                throw Error(place, "the quaternion's length is ", quaternion.norm(), ", not 1");
            if (error > 1e-12)
                quaternion.normalize();
            index += 3;
        }
}
}  // namespace

std::string formatPath(const Plan &plan, double stepSize)
{
    const Track &track = *plan.tracks.at(0);
    const std::vector<double> none(track.robot()->controls->size());
    std::string out;
    const auto append = [&out](const double *values, std::size_t count)
    {
        for (std::size_t index = 0; index < count; ++index)
        {
            appendNumber(out, values[index]);
            out += ' ';
        }
    };
    for (unsigned step = 0; step <= track.steps(); ++step)
    {
        append(track.state(step), track.robot()->states->size());
        append(step > 0 ? track.control(step - 1) : none.data(), none.size());
        appendNumber(out, step > 0 ? stepSize : 0);
        out += '\n';
    }
    return out;
}

Plan readPath(const std::filesystem::path &path, const Team &team)
{
    const Member &robot = team[0];
    const unsigned stateSize = robot.states->size(), controlSize = robot.controls->size();
    const OwnedState state = newState(*robot.si);
    const OwnedControl control = newControl(*robot.si);
    std::vector<double> states, controls;

    std::istringstream lines(decodeText(readFile(path, MAX_PATH_BYTES), path.string()));
    unsigned number = 0;
    for (std::string line; std::getline(lines, line);)
    {
        const std::string place = text(path.string(), ':', ++number, ": ");
        std::vector<double> row = parseRow(line, place);
        if (row.empty())
            continue;
        if (row.size() != stateSize + controlSize + 1)
            throw Error(place, "a row has ", row.size(), " numbers, and needs ", stateSize, " of the state, ",
                        controlSize, " of the control, and the duration");
        mend(row.data(), *robot.states, place);
        if (!states.empty())
        {
            const double exact = row.back() / team.stepSize(), steps = std::round(exact);
            if (steps < 1 || std::abs(exact - steps) > 1e-4 * steps)
                throw Error(place, "the duration ", row.back(), " is no whole number of the problem's steps of ",
                            team.stepSize(), " s");
            if (steps + static_cast<double>(controls.size()) / controlSize > MAX_STEPS)
                throw Error(place, "the path has more than ", MAX_STEPS, " steps");
            robot.states->write(&states[states.size() - stateSize], state.get());
            robot.controls->write(&row[stateSize], control.get());
            for (auto left = static_cast<unsigned>(steps); left > 0; --left)
            {
                controls.insert(controls.end(), &row[stateSize], &row[stateSize + controlSize]);
                if (left == 1)
                    break;
                robot.si->propagate(state.get(), control.get(), 1, state.get());
                const std::vector<double> values = robot.states->values(state.get());
                states.insert(states.end(), values.begin(), values.end());
            }
        }
        states.insert(states.end(), row.begin(), row.begin() + stateSize);
    }
    if (controls.empty())
        throw Error(path.string(), ": a path needs at least two rows");
    return {{std::make_shared<Track>(team.member(0), std::move(states), std::move(controls))}};
}
}  // namespace kite::app
