#include "extend/Extender.h"

#include <kite/support/Angle.h>

#include <algorithm>

namespace kite
{
namespace
{
static_assert(Candidates::PADDING % BLOCK == 0);
/// The bits in a word of UsedEdges.
constexpr std::size_t WORD = 64;

std::size_t padded(std::size_t rows)
{
    return (rows + BLOCK - 1) / BLOCK * BLOCK;
}

/// All, or whole words of them.
std::size_t rowsToRank(std::size_t candidates, double share)
{
    return std::min(candidates, (static_cast<std::size_t>(share * static_cast<double>(candidates)) / WORD + 1) * WORD);
}
}  // namespace

Extender::Extender(const oc::SpaceInformation &si, EdgeBundlePtr bundle, const ExtendOptions &options,
                   const Kernels &kernels)
  : dynamics_(si), bundle_(std::move(bundle)), options_(options), kernels_(kernels),
    canonical_(dynamics_.states().size()), local_(canonical_), predicted_(canonical_),
    control_(dynamics_.controls().size()), key_(2 * canonical_.size())
{
    if (options.attempts == 0)
        throw Error("An extension needs at least one attempt");
}

bool Extender::extend(const double *from, UsedEdges &used, UsedEdges::Node &node, const Aim &aim, Rollout &rollout,
                      Random &random, const double *previous)
{
    ++counters_.extensions;
    if (!bundle_ || options_.method == ExtendOptions::Method::Random || dynamics_.limits().onChange)
        return randExtend(from, aim, std::min(options_.attempts, aim.rollouts), rollout, random, previous);
    if (!random.chance(options_.epsilon) && tryEdges(from, used, node, aim, rollout, random))
        return true;
    ++counters_.fallbacks;
    return randExtend(from, aim, 1, rollout, random, previous);
}

bool Extender::randExtend(const double *from, const Aim &aim, unsigned rollouts, Rollout &rollout, Random &random,
                          const double *previous)
{
    std::optional<double> best;
    for (unsigned trial = 0; trial < rollouts; ++trial)
    {
        dynamics_.drawControl(random, from, control_.data(), previous);
        const double *end = rollout.run(control_.data(), dynamics_.drawSteps(random));
        if (!end)
            continue;
        if (const double cost = rollouts > 1 ? costOf(end, aim) : 0; !best || cost < *best)
        {
            best = cost;
            rollout.keep();
        }
    }
    return best.has_value();
}

bool Extender::tryEdges(const double *from, UsedEdges &used, UsedEdges::Node &node, const Aim &aim, Rollout &rollout,
                        Random &random)
{
    const KeySpace::Frame frame = bundle_->keys().frameOf(from);
    const Candidates &candidates = retrieve(frame);
    std::uint64_t *const usedBits = used.bits(node, candidates.edges.size());
    const std::size_t rows = rowsToRank(candidates.edges.size(), aim.share);
    score(candidates, rows, frame, aim, random);
    const std::size_t unused = excludeUsed(rows, usedBits);
    if (unused == 0)
        return false;

    const auto attempt = [&](std::size_t row)
    {
        ++counters_.edgesTried;
        usedBits[row / WORD] |= std::uint64_t{1} << row % WORD;
        const std::uint32_t edge = candidates.edges[row];
        if (!options_.exact)
            bundle_->retarget(edge, from, control_.data());
        const bool valid = rollout.run(options_.exact ? bundle_->control(edge) : control_.data(), bundle_->steps(edge));
        if (valid)
            rollout.keep();
        return valid;
    };
    // The best edge mostly serves, so the other ranks are found only when it does not.
    const std::size_t best = kernels_.least(scores_.data(), padded(rows));
    if (attempt(best))
        return true;
    if (aim.attempts == 1)
        return false;
    chooseStrideRanks(rows, unused, random);
    ranked_.resize(std::min<std::size_t>(ranked_.size(), aim.attempts - 1));
    return std::any_of(ranked_.begin(), ranked_.end(),
                       [&](const Ranked &next) { return next.second != best && attempt(next.second); });
}

const Candidates &Extender::retrieve(const KeySpace::Frame &frame)
{
    bundle_->keys().toFrame(frame, frame.origin, canonical_.data());
    bundle_->keys().key(canonical_.data(), key_.data());
    if (!options_.exact)
        return bundle_->cell(key_.data());
    bundle_->retrieve(key_.data(), retrieved_);
    return retrieved_;
}

void Extender::score(const Candidates &candidates, std::size_t rows, const KeySpace::Frame &frame, const Aim &aim,
                     Random &random)
{
    if (scores_.size() < candidates.stride)
        scores_.resize(candidates.stride);
    if (!options_.ranking)
    {
        std::generate_n(scores_.begin(), rows, [&random] { return static_cast<float>(random.uniform()); });
        return;
    }
    if (aim.cost)
        return scoreByCost(candidates, rows, frame, aim);

    const KeySpace &keys = bundle_->keys();
    terms_.clear();
    const auto addTerm = [&](unsigned feature, double target, double weight, double period, float drift)
    {
        if (weight > 0)
            terms_.push_back({candidates.column(feature), static_cast<float>(target), static_cast<float>(weight),
                              static_cast<float>(period), drift});
    };
    keys.toFrame(frame, aim.target, local_.data());
    for (unsigned i = 0; i < local_.size(); ++i)
    {
        if (!(aim.weights[i] > 0))
            continue;
        const double target = bundle_->isRelative(i) ? local_[i] - canonical_[i] : local_[i];
        addTerm(bundle_->endFeature(i), keys.isAngle(i) ? wrapAngle(target) : target, aim.weights[i],
                keys.isAngle(i) ? 2 * PI : 0, driftOf(i));
    }
    const std::size_t distanceTerms = terms_.size();
    if (aim.velocity)
    {
        std::copy_n(aim.velocity, local_.size(), local_.begin());
        keys.ratesToFrame(frame, local_.data());
        for (unsigned i = 0; i < local_.size(); ++i)
            addTerm(bundle_->velocityFeature(i), local_[i], aim.velocityWeights[i], 0, 0);
    }
    const Term *terms = terms_.data();
    kernels_.score({terms, terms + distanceTerms, terms + terms_.size(), candidates.column(bundle_->stepsFeature()),
                    static_cast<float>(aim.stepCost)},
                   padded(rows), scores_.data());
}

float Extender::driftOf(unsigned coordinate) const
{
    return options_.exact ? 0 : bundle_->drift(coordinate, key_.data());
}

void Extender::scoreByCost(const Candidates &candidates, std::size_t rows, const KeySpace::Frame &frame, const Aim &aim)
{
    for (std::size_t row = 0; row < rows; ++row)
    {
        const float steps = candidates.column(bundle_->stepsFeature())[row];
        for (unsigned i = 0; i < local_.size(); ++i)
            local_[i] = candidates.column(bundle_->endFeature(i))[row] + driftOf(i) * steps +
                        (bundle_->isRelative(i) ? canonical_[i] : 0);
        bundle_->keys().fromFrame(frame, local_.data(), predicted_.data());
        // Infinity marks a used edge, and NaN has no rank.
        const double cost = aim.cost(predicted_.data());
        scores_[row] = static_cast<float>(cost < 1e30 ? std::max(cost, -1e30) : 1e30);
    }
}

/// Gives used edges and the padding an infinite score, and counts the rest.
std::size_t Extender::excludeUsed(std::size_t rows, const std::uint64_t *used)
{
    std::size_t unused = rows;
    std::fill(scores_.data() + rows, scores_.data() + padded(rows), INFINITY);
    for (std::size_t first = 0; first < rows; first += WORD)
        for (std::uint64_t word = used[first / WORD]; word != 0; word &= word - 1, --unused)
            scores_[first + static_cast<std::size_t>(__builtin_ctzll(word))] = INFINITY;
    return unused;
}

/// Leaves in ranked_ the rows at ranks p, 2p and so on: exactly, or as a sample of the rows estimates them.
void Extender::chooseStrideRanks(std::size_t rows, std::size_t unused, Random &random)
{
    constexpr std::size_t SAMPLES_PER_ATTEMPT = 2;
    const std::size_t stride = options_.skip > 0 ? options_.skip : (unused + options_.attempts - 1) / options_.attempts;
    const std::size_t spacing = options_.exact ? 1 : std::max<std::size_t>(stride / SAMPLES_PER_ATTEMPT, 1);
    ranked_.clear();
    for (std::size_t row = spacing > 1 ? random.below(spacing) : 0; row < rows; row += spacing)
        if (scores_[row] < INFINITY)
            ranked_.emplace_back(scores_[row], static_cast<std::uint32_t>(row));
    std::sort(ranked_.begin(), ranked_.end());

    std::size_t chosen = 0;
    for (std::size_t rank = stride; rank < unused; rank += stride)
        if (const std::size_t index = spacing > 1 ? rank / spacing - 1 : rank; index < ranked_.size())
            ranked_[chosen++] = ranked_[index];
    ranked_.resize(chosen);
}

double Extender::costOf(const double *end, const Aim &aim) const
{
    if (aim.cost)
        return aim.cost(end);
    double sum = 0;
    for (unsigned i = 0; i < dynamics_.states().size(); ++i)
    {
        const double error = aim.weights[i] * difference(dynamics_.states()[i], end[i], aim.target[i]);
        sum += error * error;
    }
    return sum;
}
}  // namespace kite
