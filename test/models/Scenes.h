#pragma once

#include <kite/scene/SceneFile.h>
#include <kite/support/Angle.h>
#include <kite/support/Random.h>

#include <gmock/gmock.h>

#include <cstdlib>

namespace kite::test
{
using Values = std::vector<double>;

/// The message of the Error that a call throws.
template <class Call>
std::string errorOf(const Call &call)
{
    try
    {
        call();
    }
    catch (const Error &error)
    {
        return error.what();
    }
    return "no error";
}

/// KITE_TEST_SCALE multiplies the number of random cases.
inline unsigned cases(unsigned usual)
{
    const char *const scale = std::getenv("KITE_TEST_SCALE");
    return scale ? usual * static_cast<unsigned>(std::stoul(scale)) : usual;
}

/// One robot at the origin of an empty workspace.
inline Scene sceneFor(const RobotModel &model, double extent = 5)
{
    Scene scene;
    scene.dimensions = model.dimensions();
    scene.max = {extent, extent, scene.dimensions == 3 ? extent : 0};
    scene.min = -scene.max;
    const Values start = model.restingAt(Point::Zero());
    scene.robots.push_back({model, start, model.hasPosition() ? Values(scene.dimensions) : start});
    return scene;
}

/// With its limits multiplied, but for those on steering and tilt.
inline RobotModel hastened(RobotModel model, double factor)
{
    for (auto *components : {&model.state, &model.control})
        for (Component &component : *components)
            if (component.name.find("phi") == std::string::npos && component.name != "theta")
                component = {component.name, factor * component.low, factor * component.high};
    return model;
}

/// Within the limits and often on them. Angles take any value, and other components without limits lie in `spread`.
inline Values draw(const std::vector<Component> &components, Random &random, double spread = 0)
{
    Values values;
    for (const Component &component : components)
    {
        const double most = component.name.find("theta") == std::string::npos ? spread : PI;
        const double low = std::isfinite(component.low) ? component.low : -most;
        const double high = std::isfinite(component.high) ? component.high : most;
        const bool isExtreme = std::isfinite(component.low) && random.chance(0.4);
        values.push_back(isExtreme ? (random.chance(0.5) ? low : high) : random.uniform(low, high));
    }
    return values;
}

/// As `draw`, with any trailer within its hitch's limit, and any attitude of length 1.
inline Values drawState(const RobotModel &model, Random &random, double spread)
{
    Values state = draw(model.state, random, spread);
    for (unsigned index = 0; index < state.size(); ++index)
        if (model.state[index].name[0] == 'q' && !std::isfinite(model.state[index].low))
            state[index] = random.uniform(-PI, PI);
    if (model.hasAttitude())
        Eigen::Vector4d::Map(&state[3]).normalize();
    if (model.hasTrailer())
        state[3] = wrapAngle(state[2] + random.uniform(-PI / 4, PI / 4));
    return state;
}

/// A scene's first robot, worked through OMPL's interfaces with plain numbers.
class Rig
{
public:
    explicit Rig(const Scene &scene, double tolerance = 0)
      : robot_(makeTeam(scene, tolerance).member(0)), from_(newState(*robot_->si)), to_(newState(*robot_->si)),
        control_(newControl(*robot_->si))
    {
    }

    const Member *operator->() const { return robot_.get(); }

    /// Lasts until the next call.
    ob::State *state(const Values &values)
    {
        robot_->states->write(values.data(), from_.get());
        return from_.get();
    }

    Values advance(const Values &from, const Values &control)
    {
        return advance(from, control, robot_->si->getPropagationStepSize());
    }

    Values advance(const Values &from, const Values &control, double duration)
    {
        robot_->controls->write(control.data(), control_.get());
        robot_->si->getStatePropagator()->propagate(state(from), control_.get(), duration, to_.get());
        return robot_->states->values(to_.get());
    }

    bool isValid(const Values &values) { return robot_->si->isValid(state(values)); }

    bool isStepValid(const Values &from, const Values &control)
    {
        advance(from, control);
        return robot_->isStepValid(from_.get(), control_.get(), to_.get());
    }

    std::string faultOf(const Values &from, const Values &control)
    {
        advance(from, control);
        return robot_->stepChecker->describeFault(from_.get(), control_.get(), to_.get());
    }

    Values brake(const Values &values)
    {
        robot_->brake(state(values), control_.get());
        Values control(robot_->controls->size());
        robot_->controls->read(control_.get(), control.data());
        return control;
    }

private:
    MemberPtr robot_;
    OwnedState from_, to_;
    OwnedControl control_;
};

/// Text as Windows saves "Unicode", for characters below 256.
inline std::string widened(const std::string &latin1, std::size_t unit, bool bigEndian, bool mark)
{
    std::string out;
    const auto put = [&](unsigned code)
    {
        for (std::size_t byte = 0; byte < unit; ++byte)
            out += static_cast<char>(code >> 8 * (bigEndian ? unit - 1 - byte : byte));
    };
    if (mark)
        put(0xFEFF);
    for (const unsigned char letter : latin1)
        put(letter);
    return out;
}

inline std::string replaced(std::string text, const std::string &old, const std::string &with)
{
    EXPECT_THAT(text, testing::HasSubstr(old));
    for (std::size_t at = 0; (at = text.find(old, at)) != std::string::npos; at += with.size())
        text.replace(at, old.size(), with);
    return text;
}

/// The same text in the encodings and line ends that editors use.
inline std::vector<std::string> savedAgain(const std::string &text)
{
    const std::string dos = replaced(text, "\n", "\r\n");
    return {"\xEF\xBB\xBF" + text,
            dos,
            dos + '\x1A',
            replaced(text, "\n", "\r"),
            replaced(text, "\n", "  \n\n"),
            replaced(text, " ", "\xC2\xA0"),
            "# caf\xE9\n" + text,
            "---\n" + text + "...\n",
            widened(dos, 2, false, true),
            widened(text, 2, true, true),
            widened(text, 2, false, false),
            widened(text, 2, true, false),
            widened(text, 4, false, true),
            widened(text, 4, true, true)};
}
}  // namespace kite::test
