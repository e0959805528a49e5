#pragma once

#include "bench/Trial.h"

#include <cstdio>
#include <memory>

namespace kite::bench
{
/// A CSV of trials that one process at a time adds to. Whenever that process is killed, the trials so far are safe.
class Journal
{
public:
    /// Reads what the file holds, unless told to start afresh. Throws Error if another process has it open.
    Journal(std::filesystem::path path, bool afresh, std::vector<std::string> &warnings);

    const std::filesystem::path &path() const { return path_; }
    const std::vector<Trial> &trials() const { return trials_; }

    void append(const Trial &trial);
    void replace(std::vector<Trial> trials);

private:
    using File = std::unique_ptr<std::FILE, int (*)(std::FILE *)>;
    static File openToAppend(const std::filesystem::path &path);

    std::filesystem::path path_;
    File lock_;
    std::vector<Trial> trials_;
    /// Whether the file is known to be as toCsv writes it, so that a row may follow.
    bool isTidy_ = false;
};

/// Makes a folder and its parents. Throws Error with the path and the cause.
void makeFolder(const std::filesystem::path &folder);
}  // namespace kite::bench
