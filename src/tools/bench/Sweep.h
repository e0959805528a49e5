#pragma once

#include "bench/Suite.h"
#include "bench/Trial.h"

#include <map>

namespace kite::bench
{
/// The `index`th of `count` parts of a sweep, from 1.
struct Shard
{
    unsigned index = 1, count = 1;

    /// From "2/8". Throws Error for anything else.
    static Shard parse(const std::string &spelling);
};

/// A trial that is yet to be run: places in the suite's lists.
struct Task
{
    std::size_t problem, variant, seed;
};

/// A suite whose scenes and planners are known to load. All loading and planning happens in child processes, so that
/// the trials neither share state nor count this process's memory as theirs.
class Sweep
{
public:
    /// Throws Error, with its place in the suite, for a bad scene, planner or parameter.
    Sweep(Suite suite, Warnings &warnings);

    const Suite &suite() const { return suite_; }

    /// A shard's tasks, one seed after the other, so that a sweep that stops early has touched every cell. The seeds
    /// of each cell are dealt out in turn, so shards take about equally long.
    std::vector<Task> tasks(const Shard &shard = {}) const;
    /// A task's trial before it has run: its key and its setup.
    Trial blank(const Task &task) const;
    Trial run(const Task &task) const;

    /// Throws Error, naming `source`, if a trial of one of this sweep's cells was run with another setup.
    void checkSetups(const std::vector<Trial> &trials, const std::string &source) const;

private:
    Suite suite_;
    /// Of each problem and variant, by the key of its trial with the seed 0.
    std::map<Trial::Key, std::string> setups_;
};

/// What a variant's planner is given on a problem.
std::vector<std::string> settingsOf(const Problem &problem, const Variant &variant);
}  // namespace kite::bench
