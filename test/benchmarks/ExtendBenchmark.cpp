// Making the paper's three bundles, each kernel in vector beside scalar form, and one extension.
#include "extend/Kernels.h"
#include "extend/Systems.h"

#include <benchmark/benchmark.h>
#include <kite/extend/Install.h>
#include <kite/support/Random.h>

#include <algorithm>
#include <chrono>

namespace
{
using namespace kite;
using namespace kite::test;

/// The paper's double integrator.
System integrator()
{
    return {"integrator",
            inputs(reals({{0, SIDE}, {0, SIDE}, {0, SIDE}, {-0.5, 0.5}, {-0.5, 0.5}, {-0.5, 0.5}}), Ranges(3, {-2, 2})),
            [](const Flat &x, const Flat &u) -> Flat { return {x[3], x[4], x[5], u[0], u[1], u[2]}; },
            {0, 1, 2}};
}

/// Probing, generation and indexing, through a user's plain Runge-Kutta propagator.
void makeBundle(benchmark::State &state, System (*system)(), unsigned edges, unsigned steps, double radius,
                bool rotation)
{
    ompl::msg::setLogLevel(ompl::msg::LOG_ERROR);
    const oc::SpaceInformationPtr si = makeSystem(system());
    si->setMinMaxControlDuration(1, steps);
    BundleOptions options;
    std::tie(options.edges, options.radius, options.rotation) = std::tuple(edges, radius, rotation);
    while (state.KeepRunning())
        state.counters["edges"] = static_cast<double>(generateBundle(*si, options)->size());
}
BENCHMARK_CAPTURE(makeBundle, unicycle, unicycle, 30000, 10, 0.1, false)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(makeBundle, car, car, 50000, 20, 0.1, true)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(makeBundle, integrator, integrator, 100000, 10, 0.2, true)->Unit(benchmark::kMillisecond);

/// A usual node's candidates, and the nodes of a tree.
constexpr std::size_t ROWS = 400, POINTS = 4096;

std::vector<float> noise(std::size_t count)
{
    Random random(1);
    std::vector<float> values(count);
    std::generate(values.begin(), values.end(), [&] { return static_cast<float>(random.uniform()); });
    return values;
}

void score(benchmark::State &state, const Kernels &kernels)
{
    std::vector<float> data = noise(4 * ROWS), scores(ROWS);
    const Term terms[] = {
        {&data[0], 0.3F, 1, 0, 0}, {&data[ROWS], 0.6F, 1, 0, 0}, {&data[2 * ROWS], 1, 0.5F, 6.28F, 0}};
    while (state.KeepRunning())
        kernels.score({terms, terms + 3, terms + 3, &data[3 * ROWS], 0}, ROWS, scores.data());
    state.SetLabel(kernels.name);
}
BENCHMARK_CAPTURE(score, vector, vectorKernels());
BENCHMARK_CAPTURE(score, scalar, scalarKernels());

void least(benchmark::State &state, const Kernels &kernels)
{
    const std::vector<float> data = noise(ROWS);
    while (state.KeepRunning())
        benchmark::DoNotOptimize(kernels.least(data.data(), ROWS));
    state.SetLabel(kernels.name);
}
BENCHMARK_CAPTURE(least, vector, vectorKernels());
BENCHMARK_CAPTURE(least, scalar, scalarKernels());

void nearest(benchmark::State &state, const Kernels &kernels)
{
    const std::vector<float> data = noise(2 * POINTS), query = {0.5F, 0.5F};
    while (state.KeepRunning())
        benchmark::DoNotOptimize(kernels.nearest(data.data(), POINTS / BLOCK, query.data(), 2));
    state.SetLabel(kernels.name);
}
BENCHMARK_CAPTURE(nearest, vector, vectorKernels());
BENCHMARK_CAPTURE(nearest, scalar, scalarKernels());

/// The steps and validity tests that extensions ask of a system, noted so that they can be timed alone.
class Tape
{
public:
    explicit Tape(oc::SpaceInformation &si) : si_(si), propagator_(si.getStatePropagator()), next_(newState(si)) {}

    /// Notes each step from now on. That is a change of the system, so it takes a new sampler.
    void start()
    {
        si_.setStatePropagator(
            [this](const ob::State *from, const oc::Control *control, double duration, ob::State *to)
            {
                steps_.emplace_back(OwnedState(si_.cloneState(from), {&si_}),
                                    OwnedControl(si_.cloneControl(control), {&si_}));
                propagator_->propagate(from, control, duration, to);
            });
    }
    void rewind() { steps_.clear(); }
    void stop() { si_.setStatePropagator(propagator_); }
    std::size_t size() const { return steps_.size(); }

    double secondsToReplay()
    {
        const auto began = std::chrono::steady_clock::now();
        for (const auto &[from, control] : steps_)
        {
            propagator_->propagate(from.get(), control.get(), si_.getPropagationStepSize(), next_.get());
            benchmark::DoNotOptimize(si_.isValid(next_.get()));
        }
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    }

private:
    oc::SpaceInformation &si_;
    oc::StatePropagatorPtr propagator_;
    OwnedState next_;
    std::vector<std::pair<OwnedState, OwnedControl>> steps_;
};

/// One call of the directed sampler, from a random valid state of the cluttered world towards another.
void extension(benchmark::State &state, System (*system)(), bool exact)
{
    constexpr std::size_t NODES = 4096, TAPED = 1024;
    ompl::msg::setLogLevel(ompl::msg::LOG_ERROR);
    const oc::SimpleSetupPtr setup = makeSetup(system(), clutter());
    oc::SpaceInformation &si = *setup->getSpaceInformation();
    InstallOptions options;
    options.extend.exact = exact;
    install(*setup, options);
    std::vector<OwnedState> nodes;
    for (const auto sampler = si.allocValidStateSampler(); nodes.size() < NODES;)
        sampler->sample(nodes.emplace_back(newState(si)).get());

    const OwnedControl control = newControl(si);
    const OwnedState end = newState(si);
    oc::DirectedControlSamplerPtr sampler = si.allocDirectedControlSampler();
    std::size_t calls = 0;
    const auto extend = [&]
    {
        si.copyState(end.get(), nodes[mix(1, calls) % NODES].get());
        sampler->sampleTo(control.get(), nodes[calls++ % NODES].get(), end.get());
    };
    Tape tape(si);
    tape.start();
    extend();
    tape.rewind();
    while (calls <= TAPED)
        extend();
    tape.stop();
    extend();

    const auto began = std::chrono::steady_clock::now();
    while (state.KeepRunning())
        extend();
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    const double replay = std::min({tape.secondsToReplay(), tape.secondsToReplay(), tape.secondsToReplay()});
    state.counters["steps"] = static_cast<double>(tape.size()) / TAPED;
    state.counters["system_share"] = replay / TAPED / (seconds / static_cast<double>(state.iterations()));
}
// Four extensions of each node: more would use up its best edges.
BENCHMARK_CAPTURE(extension, car, car, false)->Iterations(16384);
BENCHMARK_CAPTURE(extension, car_exact, car, true)->Iterations(16384);
BENCHMARK_CAPTURE(extension, hovercraft, hovercraft, false)->Iterations(16384);
BENCHMARK_CAPTURE(extension, unicycle, unicycle, false)->Iterations(16384);
}  // namespace
