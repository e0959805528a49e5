#include "bench/Journal.h"

#include <kite/support/Files.h>

#include <unistd.h>

#include <cstring>

namespace kite::bench
{
void makeFolder(const std::filesystem::path &folder)
{
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error)
        throw Error("cannot make the folder ", folder.string(), ": ", error.message());
}

Journal::File Journal::openToAppend(const std::filesystem::path &path)
{
    File file(std::fopen(path.c_str(), "a"), std::fclose);
    if (!file)
        throw Error("cannot write ", path.string(), ": ", std::strerror(errno));
    return file;
}

Journal::Journal(std::filesystem::path path, bool afresh, std::vector<std::string> &warnings)
  : path_(std::move(path)), lock_(openToAppend(path_.parent_path() / ("." + path_.filename().string() + ".lock")))
{
    // The lock is on a file of its own, since the CSV gets replaced. Some cluster file systems have no locks at all.
    if (lockf(fileno(lock_.get()), F_TLOCK, 0) != 0 && (errno == EACCES || errno == EAGAIN))
        throw Error(path_.string(), " is in use by another sweep");
    if (afresh)
        replace({});
    else if (std::filesystem::exists(path_))
        trials_ = readCsv(path_, warnings);
}

void Journal::append(const Trial &trial)
{
    if (!isTidy_)
        replace(trials_);
    const File file = openToAppend(path_);
    if (std::fputs(toCsvRow(trial).c_str(), file.get()) < 0 || std::fflush(file.get()) != 0)
        throw Error("cannot write ", path_.string(), ": ", std::strerror(errno));
    trials_.push_back(trial);
}

void Journal::replace(std::vector<Trial> trials)
{
    replaceFile(path_, toCsv(trials));
    trials_ = std::move(trials);
    isTidy_ = true;
}
}  // namespace kite::bench
