#include "run/Settings.h"

#include "files/Text.h"

#include <kite/app/Robots.h>
#include <kite/registry/Registry.h>
#include <kite/support/Names.h>
#include <kite/support/Parameter.h>

#include <algorithm>
#include <limits>

namespace kite::run
{
namespace
{
template <class... Types>
bool holds(const ob::GenericParam &parameter)
{
    return (dynamic_cast<const ob::SpecificParam<Types> *>(&parameter) || ...);
}

/// A stock OMPL parameter takes nearly any text. This declares a Parameter of the same type and range, which does not.
class StrictTwin
{
public:
    explicit StrictTwin(const ob::GenericParam &parameter)
    {
        const std::string &name = parameter.getName();
        const bool isUnsigned = holds<unsigned, unsigned long, unsigned long long>(parameter);
        double high = std::numeric_limits<int>::max(), low = isUnsigned ? 0 : -high;
        // A range is LOW:HIGH or LOW:STEP:HIGH.
        const std::string &range = parameter.getRangeSuggestion();
        if (range.find(':') != std::string::npos)
        {
            low = std::max(low, parseNumber(range.substr(0, range.find(':'))).value_or(low));
            high = std::min(high, parseNumber(range.substr(range.rfind(':') + 1)).value_or(high));
        }

        if (holds<bool>(parameter))
            declare(set_, name, flag_, "");
        else if (holds<double, float, long double>(parameter))
            declare(set_, name, number_, low, high, "");
        else if (isUnsigned || holds<int, long, long long>(parameter))
        {
            const auto set = [this, low, high](const std::string &word)
            {
                number_ = parseNumber(word).value_or(NAN);
                return number_ == std::floor(number_) && number_ >= low && number_ <= high;
            };
            set_.add(std::make_shared<Parameter>(
                name, "", text("a whole number from ", std::lround(low), " to ", std::lround(high)), set,
                [this] { return std::to_string(std::lround(number_)); }));
        }
        isFlag_ = holds<bool>(parameter);
        rule_ = set_.size() == 0 ? "any text" : twin().getRule();
        if (range.empty())
            rule_ = rule_.substr(0, rule_.find(" from "));
    }
    StrictTwin(const StrictTwin &) = delete;
    StrictTwin &operator=(const StrictTwin &) = delete;

    const std::string &rule() const { return rule_; }

    /// The value as OMPL reads it rightly.
    std::string checked(const std::string &value)
    {
        if (set_.size() == 0)
            return value;
        twin().setValue(value);
        return isFlag_ ? (flag_ ? "1" : "0") : twin().getValue();
    }

private:
    Parameter &twin() const { return static_cast<Parameter &>(*set_.getParams().begin()->second); }

    ob::ParamSet set_;
    std::string rule_;
    bool isFlag_ = false, flag_ = false;
    double number_ = 0;
};

ob::GenericParam &findParameter(ob::Planner &planner, const std::string &key)
{
    std::vector<std::string> names;
    for (const auto &[name, parameter] : planner.params().getParams())
    {
        if (folded(name) == folded(key))
            return *parameter;
        names.push_back(name);
    }
    const std::vector<std::string> near = nearNames(key, names);
    throw Error(planner.getName(), " has no parameter '", key, "'; ",
                near.empty() ? "'kite planners " + planner.getName() + "' lists those that it has"
                             : "did you mean " + joined(near, " or ") + "?");
}
}  // namespace

ob::PlannerPtr specimenOf(const std::string &planner)
{
    const Eigen::AlignedBox3d volume(Eigen::Vector3d::Zero(), Eigen::Vector3d::Constant(100));
    const auto si = app::makeSpaceInformation(app::Vehicle::KinematicCar, volume);
    si->setStateValidityChecker([](const ob::State *) { return true; });
    return loadPlanner(planner, si);
}

void applySettings(ob::Planner &planner, const std::vector<std::string> &settings)
{
    for (const std::string &setting : settings)
    {
        const std::size_t equals = setting.find('=');
        if (equals == std::string::npos)
            throw Error("a setting is KEY=VALUE, not '", setting, "'");
        ob::GenericParam &parameter = findParameter(planner, setting.substr(0, equals));
        const std::string value = setting.substr(equals + 1);
        const bool strict = dynamic_cast<const Parameter *>(&parameter) != nullptr;
        if (!parameter.setValue(strict ? value : StrictTwin(parameter).checked(value)))
            throw Error(planner.getName(), " refuses '", value, "' for ", parameter.getName());
    }
}

std::string ruleOf(const ob::GenericParam &parameter)
{
    const auto *strict = dynamic_cast<const Parameter *>(&parameter);
    return strict ? strict->getRule() : StrictTwin(parameter).rule();
}
}  // namespace kite::run
