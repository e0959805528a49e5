#include "extend/Extender.h"
#include "extend/Systems.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <optional>

namespace kite::test
{
namespace
{
/// Notes each motion that is tried, and lets a fixed, haphazard `share` of them be valid.
struct Recorder final : Rollout
{
    explicit Recorder(double share) : share(share) {}

    const double *run(const double *control, unsigned steps) override
    {
        tried.push_back({control[0], 1.0 * steps});
        return Random(tried.size()).chance(share) ? end.data() : nullptr;
    }
    void keep() override { kept = tried.size(); }

    double share;
    Flat end = {};
    std::vector<Values> tried;
    std::size_t kept = 0;
};

/// Algorithm 3 of Gupta et al., line by line, for one node: no index, cells, kernels or selection.
class LiteralNode
{
public:
    LiteralNode(const EdgeBundle &bundle, FlatSystem &dynamics, Values state)
      : bundle_(bundle), dynamics_(dynamics), state_(std::move(state))
    {
    }

    bool extend(const Aim &aim, const ExtendOptions &options, Rollout &rollout, Random &random)
    {
        if (random.chance(options.epsilon))
            return randExtend(rollout, random);
        if (!available_)
            available_ = retrieve();
        if (available_->empty())
            return randExtend(rollout, random);
        std::vector<std::pair<double, std::size_t>> ranked;
        for (const std::size_t edge : *available_)
            ranked.emplace_back(distance(edge, aim), edge);
        std::sort(ranked.begin(), ranked.end());
        const std::size_t p =
            options.skip > 0 ? options.skip : (ranked.size() + options.attempts - 1) / options.attempts;
        for (std::size_t rank = 0; rank < ranked.size(); rank += p)
        {
            const std::size_t edge = ranked[rank].second;
            available_->erase(std::find(available_->begin(), available_->end(), edge));
            if (rollout.run(bundle_.control(edge), bundle_.steps(edge)))
                return true;
        }
        return randExtend(rollout, random);
    }

private:
    std::vector<float> keyOf(const Values &state) const
    {
        Values canonical(state.size());
        std::vector<float> key(bundle_.keys().size());
        bundle_.keys().toFrame(bundle_.keys().frameOf(state.data()), state.data(), canonical.data());
        bundle_.keys().key(canonical.data(), key.data());
        return key;
    }

    std::vector<std::size_t> retrieve() const
    {
        const std::vector<float> own = keyOf(state_);
        std::vector<std::size_t> edges;
        for (std::size_t edge = 0; edge < bundle_.size(); ++edge)
        {
            const std::vector<float> key = keyOf({bundle_.start(edge), bundle_.start(edge) + state_.size()});
            double sum = 0;
            for (std::size_t i = 0; i < key.size(); ++i)
                sum += std::pow(key[i] - own[i], 2);
            if (std::sqrt(sum) <= bundle_.radius())
                edges.push_back(edge);
        }
        return edges;
    }

    /// From the edge's stored end to the target as seen from the node. In floats, so that near ties fall alike.
    float distance(std::size_t edge, const Aim &aim) const
    {
        Values target(state_.size());
        bundle_.keys().toFrame(bundle_.keys().frameOf(state_.data()), aim.target, target.data());
        float sum = 0;
        for (const unsigned i : bundle_.data().symmetry.shifts)
        {
            const float gap = bundle_.end(edge)[i] - static_cast<float>(target[i]);
            sum += gap * gap;
        }
        return std::sqrt(sum);
    }

    bool randExtend(Rollout &rollout, Random &random)
    {
        Values control(bundle_.controlSize());
        dynamics_.drawControl(random, state_.data(), control.data());
        return rollout.run(control.data(), random.between(1, dynamics_.si().getMaxControlDuration())) != nullptr;
    }

    const EdgeBundle &bundle_;
    FlatSystem &dynamics_;
    Values state_;
    std::optional<std::vector<std::size_t>> available_;
};

/// One system, a node, and an aim by position.
struct Bench
{
    explicit Bench(const System &system) : si(makeSystem(system)), dynamics(*si)
    {
        BundleOptions options;
        options.edges = system.name == "unicycle" ? 150 : 600;
        // So that no two edges have one control.
        options.shaped = false;
        bundle = generateBundle(*si, options);
        for (const unsigned i : system.position)
            weights[i] = 1;
        draw(from);
    }
    void draw(Flat &state) { drawState(dynamics.states().coordinates(), random, state.data()); }
    bool extend(Extender &extender, Rollout &rollout, Random &stream)
    {
        return extender.extend(from.data(), used, node, aim, rollout, stream);
    }

    oc::SpaceInformationPtr si;
    FlatSystem dynamics;
    EdgeBundlePtr bundle;
    Random random{1};
    Flat from = {}, target = {}, weights = {};
    Aim aim{target.data(), weights.data()};
    UsedEdges used;
    UsedEdges::Node node;
};

TEST(Extender, InExactModeTriesWhatAlgorithm3TriesInTheSameOrder)
{
    for (const auto make : {car, hovercraft, unicycle, puck})
        for (const unsigned skip : {0, 1, 7})
        {
            Bench bench(make());
            ExtendOptions options;
            std::tie(options.exact, options.skip, options.epsilon) = std::tuple(true, skip, 0.1);
            Extender extender(*bench.si, bench.bundle, options);
            Recorder tuned(0.15), literal(0.15);
            Random a(skip), b(skip);
            for (unsigned nodes = 0; nodes < 4; ++nodes)
            {
                bench.draw(bench.from);
                bench.node = {};
                LiteralNode node(*bench.bundle, bench.dynamics,
                                 {bench.from.begin(), bench.from.begin() + bench.bundle->stateSize()});
                // Often enough to use up the node's edges.
                for (unsigned extension = 0; extension < 50; ++extension)
                {
                    bench.draw(bench.target);
                    ASSERT_EQ(bench.extend(extender, tuned, a), node.extend(bench.aim, options, literal, b));
                }
            }
            EXPECT_EQ(tuned.tried, literal.tried) << make().name << ", skip " << skip;
            EXPECT_EQ(extender.counters().extensions, 200U);
            EXPECT_GT(extender.counters().edgesTried, 100U);
            EXPECT_EQ(extender.counters().edgesTried + extender.counters().fallbacks, tuned.tried.size());
        }
}

TEST(Extender, TriesEachEdgeOnceAndAtMostItsAttemptsAndThenFallsBack)
{
    for (const bool ranking : {true, false})
    {
        Bench bench(unicycle());
        ExtendOptions options;
        std::tie(options.epsilon, options.ranking) = std::tuple(0, ranking);
        Extender extender(*bench.si, bench.bundle, options);
        Recorder blocked(0);
        for (unsigned extension = 0; extension < 60; ++extension)
        {
            const std::size_t before = blocked.tried.size();
            EXPECT_FALSE(bench.extend(extender, blocked, bench.random));
            EXPECT_LE(blocked.tried.size() - before, options.attempts + 1);
        }
        EXPECT_EQ(extender.counters().edgesTried, bench.bundle->size());
        EXPECT_EQ(extender.counters().fallbacks, 60U);
        std::sort(blocked.tried.begin(), blocked.tried.end());
        EXPECT_EQ(std::adjacent_find(blocked.tried.begin(), blocked.tried.end()), blocked.tried.end());
    }
}

TEST(Extender, AShareOfTheCandidatesAreTheLongest)
{
    Bench bench(unicycle());
    ExtendOptions options;
    options.epsilon = 0;
    Extender extender(*bench.si, bench.bundle, options);
    bench.aim.share = 0.3;
    Recorder recorder(1);
    while (extender.counters().fallbacks == 0)
        bench.extend(extender, recorder, bench.random);
    recorder.tried.pop_back();
    std::vector<double> tried, all(bench.bundle->data().steps.begin(), bench.bundle->data().steps.end());
    for (const Values &motion : recorder.tried)
        tried.push_back(motion[1]);
    EXPECT_GE(tried.size(), all.size() * 3 / 10);
    ASSERT_LT(tried.size(), all.size() / 2);
    std::sort(tried.rbegin(), tried.rend());
    std::sort(all.rbegin(), all.rend());
    all.resize(tried.size());
    EXPECT_EQ(tried, all);
}

TEST(Extender, ACallersCostRanksAsTheSameDistanceDoes)
{
    Bench bench(hovercraft());
    Extender extender(*bench.si, bench.bundle, {});
    const auto cost = [&](const double *end) { return std::hypot(end[4] - bench.target[4], end[5] - bench.target[5]); };
    for (unsigned trial = 0; trial < 20; ++trial)
    {
        bench.draw(bench.from);
        bench.draw(bench.target);
        Recorder recorder(1);
        for (const bool isOwn : {false, true})
        {
            Random stream(trial);
            bench.aim.cost = isOwn ? decltype(Aim::cost)(cost) : decltype(Aim::cost)();
            // The cost alone must tell it where to go.
            bench.aim.target = isOwn ? bench.from.data() : bench.target.data();
            bench.node = {};
            bench.extend(extender, recorder, stream);
        }
        EXPECT_EQ(recorder.tried.at(0), recorder.tried.at(1));
    }
}

TEST(Extender, RandExtendKeepsTheBestOfItsRollouts)
{
    Bench bench(car());
    ExtendOptions options;
    options.method = ExtendOptions::Method::Random;
    Extender extender(*bench.si, nullptr, options);
    Recorder recorder(1);
    const auto cost = [&](const double *) { return recorder.tried.back()[0]; };
    bench.aim.cost = cost;
    EXPECT_TRUE(bench.extend(extender, recorder, bench.random));
    ASSERT_EQ(recorder.tried.size(), options.attempts);
    EXPECT_EQ(recorder.tried.at(recorder.kept - 1), *std::min_element(recorder.tried.begin(), recorder.tried.end()));
}

TEST(Kernels, EveryVectorTargetGivesTheScalarAnswers)
{
    const std::vector<Kernels> all = supportedKernels();
    ASSERT_FALSE(all.empty());
    EXPECT_STREQ(all.front().name, vectorKernels().name);
    const Kernels &scalar = scalarKernels();
    Random random(1);
    for (const Kernels &vector : all)
        for (std::size_t count = BLOCK; count <= 12 * BLOCK; count += BLOCK)
        {
            SCOPED_TRACE(text(vector.name, ", ", count, " rows"));
            // Few values, so that there are ties.
            std::vector<float> data(5 * count), expected(count), scores(count);
            std::generate(data.begin(), data.end(), [&] { return 0.7F * (static_cast<float>(random.below(9)) - 4); });
            const Term terms[] = {{&data[0], 0.3F, 1.1F, 0, 0},
                                  {&data[count], 3, 0.4F, 6.2831853F, 0},
                                  {&data[2 * count], -1, 2, 0, 0.13F},
                                  {&data[3 * count], 1, 0.3F, 0, 0}};
            const Scoring scoring{terms, terms + count % 5, terms + 4, &data[4 * count], 0.01F};
            scalar.score(scoring, count, expected.data());
            vector.score(scoring, count, scores.data());
            EXPECT_EQ(scores, expected);
            EXPECT_EQ(vector.least(scores.data(), count), scalar.least(scores.data(), count));
            EXPECT_EQ(vector.least(data.data(), count), scalar.least(data.data(), count));
            std::fill(scores.begin(), scores.end(), INFINITY);
            EXPECT_EQ(vector.least(scores.data(), count), 0U);
            for (std::size_t axes = 1; axes <= 5; ++axes)
                EXPECT_EQ(vector.nearest(data.data(), count / BLOCK, expected.data(), axes),
                          scalar.nearest(data.data(), count / BLOCK, expected.data(), axes));
        }
}
}  // namespace
}  // namespace kite::test
