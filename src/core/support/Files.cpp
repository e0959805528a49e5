#include <kite/support/Files.h>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <system_error>

namespace kite
{
namespace
{
namespace fs = std::filesystem;

class Descriptor
{
public:
    explicit Descriptor(int number) : number_(number) {}
    Descriptor(const Descriptor &) = delete;
    Descriptor &operator=(const Descriptor &) = delete;
    ~Descriptor()
    {
        if (number_ >= 0)
            ::close(number_);
    }
    int get() const { return number_; }

private:
    int number_;
};

[[noreturn]] void fail(const char *verb, const fs::path &path, int code)
{
    throw Error(path.string(), ": cannot ", verb, " it: ", std::generic_category().message(code));
}

bool writeAll(int file, std::string_view content)
{
    while (!content.empty())
    {
        const ssize_t count = ::write(file, content.data(), content.size());
        if (count < 0 && errno != EINTR)
            return false;
        content.remove_prefix(count < 0 ? 0 : static_cast<std::size_t>(count));
    }
    return true;
}

/// Opens a file beside `target` that no other writer has, and says its name.
int openScratch(const fs::path &target, fs::path &name)
{
    static std::atomic<unsigned> count{0};
    for (;;)
    {
        name = target.parent_path() / text(".kite-", ::getpid(), '-', count++, ".tmp");
        const int file = ::open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file >= 0 || errno != EEXIST)
            return file;
    }
}
}  // namespace

std::string readFile(const fs::path &path, std::size_t maxBytes)
{
    const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    struct stat status = {};
    if (file.get() < 0 || ::fstat(file.get(), &status) != 0)
        fail("read", path, errno);
    constexpr std::size_t CHUNK = 1 << 16;
    std::string content;
    content.reserve(std::min(static_cast<std::size_t>(status.st_size), maxBytes) + CHUNK);
    // A pipe reports no size, so the count of what arrives is checked too.
    for (auto size = static_cast<std::size_t>(status.st_size); size <= maxBytes; size = content.size())
    {
        const std::size_t have = content.size();
        content.resize(size > have ? size : have + CHUNK);
        const ssize_t count = ::read(file.get(), &content[have], content.size() - have);
        if (count < 0 && errno != EINTR)
            fail("read", path, errno);
        content.resize(have + static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
        if (count == 0)
            return content;
    }
    throw Error(path.string(), ": the file is larger than the limit of ", maxBytes >> 20, " MB");
}

void replaceFile(const fs::path &path, std::string_view content)
{
    struct stat old = {};
    const bool exists = ::stat(path.c_str(), &old) == 0;
    if (exists && !S_ISREG(old.st_mode))
    {
        const Descriptor file(::open(path.c_str(), O_WRONLY | O_CLOEXEC));
        if (file.get() < 0 || !writeAll(file.get(), content))
            fail("write", path, errno);
        return;
    }
    std::error_code unresolved;
    const fs::path resolved = fs::canonical(path, unresolved);
    const fs::path &target = unresolved ? path : resolved;
    fs::path scratch;
    const Descriptor file(openScratch(target, scratch));
    if (file.get() < 0)
        fail("write", path, errno);
    if (exists)
        ::fchmod(file.get(), old.st_mode & 0777);
    if (!writeAll(file.get(), content) || ::fsync(file.get()) != 0 || ::rename(scratch.c_str(), target.c_str()) != 0)
    {
        const int code = errno;
        ::unlink(scratch.c_str());
        fail("write", path, code);
    }
}
}  // namespace kite
