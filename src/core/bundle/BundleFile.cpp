#include <kite/bundle/BundleFile.h>
#include <kite/support/Files.h>

#include "bundle/Fingerprint.h"

#include <algorithm>
#include <cstring>

namespace kite
{
namespace
{
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Bundle files are little-endian");

constexpr std::string_view MAGIC = "KITEBNDL";
constexpr std::uint32_t VERSION = 1;
constexpr std::size_t MAX_BYTES = std::size_t{1} << 30;

class Writer
{
public:
    template <class Number>
    void operator()(const Number &number)
    {
        bytes.append(reinterpret_cast<const char *>(&number), sizeof number);
    }
    template <class Number>
    void operator()(const std::vector<Number> &numbers)
    {
        (*this)(std::uint64_t{numbers.size()});
        bytes.append(reinterpret_cast<const char *>(numbers.data()), numbers.size() * sizeof(Number));
    }
    template <class Item, class Fields>
    void each(const std::vector<Item> &items, const Fields &fields)
    {
        (*this)(std::uint64_t{items.size()});
        std::for_each(items.begin(), items.end(), fields);
    }
    template <class Item, class Fields>
    void maybe(const std::optional<Item> &item, const Fields &fields)
    {
        each(item ? std::vector<Item>{*item} : std::vector<Item>(), fields);
    }

    std::string bytes;
};

class Reader
{
public:
    explicit Reader(std::string_view bytes) : rest(bytes) {}

    template <class Number>
    void operator()(Number &number)
    {
        take(&number, sizeof number);
    }
    template <class Number>
    void operator()(std::vector<Number> &numbers)
    {
        numbers.resize(count(rest.size() / sizeof(Number)));
        take(numbers.data(), numbers.size() * sizeof(Number));
    }
    template <class Item, class Fields>
    void each(std::vector<Item> &items, const Fields &fields)
    {
        items.resize(count(256));
        std::for_each(items.begin(), items.end(), fields);
    }
    template <class Item, class Fields>
    void maybe(std::optional<Item> &item, const Fields &fields)
    {
        if (count(1) == 1)
            fields(item.emplace(Item{}));
    }

    std::string_view rest;

private:
    void take(void *target, std::size_t size)
    {
        if (size > rest.size())
            throw Error("the bundle is truncated");
        std::copy_n(rest.data(), size, static_cast<char *>(target));
        rest.remove_prefix(size);
    }
    std::size_t count(std::size_t most)
    {
        std::uint64_t count = 0;
        (*this)(count);
        if (count > most)
            throw Error("the bundle is corrupt: a list is longer than it can be");
        return count;
    }
};

/// The body of format 1, for both reading and writing.
template <class Archive, class Data>
void transfer(Archive &io, Data &data)
{
    const auto coordinate = [&io](auto &c) { io(c.kind), io(c.low), io(c.high); };
    io(data.fingerprint);
    io.each(data.state, coordinate);
    io.each(data.control, coordinate);
    io(data.symmetry.shifts);
    io.maybe(data.symmetry.rotation, [&io](auto &r) { io(r.heading), io(r.vectors), io(r.angles); });
    io.each(data.drives, [&io](auto &d) { io(d.coordinate), io(d.control), io(d.retention), io(d.gain), io(d.bias); });
    io(data.stepSize), io(data.radius), io(data.candidates);
    io(data.steps), io(data.controls), io(data.starts), io(data.ends), io(data.velocities);
}

void require(bool holds, const char *what)
{
    if (!holds)
        throw Error("the bundle is corrupt: ", what);
}

template <class Range, class Predicate>
bool all(const Range &range, const Predicate &predicate)
{
    return std::all_of(range.begin(), range.end(), predicate);
}

void checkSystem(const EdgeBundle::Data &data)
{
    const auto isSound = [](const Coordinate &c)
    {
        return c.kind >= Coordinate::Kind::Real && c.kind <= Coordinate::Kind::Integer &&
               (c.low == c.high || c.high - c.low > 1e-12);
    };
    require(!data.state.empty() && all(data.state, isSound) && all(data.control, isSound), "its bounds are unsound");
    std::size_t run = 0;
    for (const Coordinate &c : data.state)
    {
        require(c.kind == Coordinate::Kind::Quaternion || run % 4 == 0, "a quaternion is incomplete");
        run += c.kind == Coordinate::Kind::Quaternion ? 1 : 0;
    }
    require(run % 4 == 0, "a quaternion is incomplete");

    const auto inState = [&data](unsigned index) { return index < data.state.size(); };
    const auto &rotation = data.symmetry.rotation;
    require(
        all(data.symmetry.shifts, inState) &&
            (!rotation || (inState(rotation->heading) && all(rotation->angles, inState) && !rotation->vectors.empty() &&
                           all(rotation->vectors, [&](const auto &vector) { return all(vector, inState); }))),
        "its symmetry names a coordinate that it lacks");
    const auto isPart = [](const Coordinate &c) { return c.kind == Coordinate::Kind::Quaternion; };
    require(!rotation || std::count_if(data.state.begin(), data.state.begin() + rotation->heading, isPart) % 4 == 0,
            "its heading lies inside a quaternion");
    require(all(data.drives,
                [&](const Drive &d)
                {
                    return inState(d.coordinate) && d.control < data.control.size() &&
                           std::isfinite(d.retention + d.bias + 1 / d.gain);
                }),
            "a drive is unsound");
    require(data.stepSize > 0 && data.radius > 0 && data.radius < 1e9 && data.candidates > 0,
            "a setting is out of range");
}

void checkEdges(const EdgeBundle::Data &data)
{
    const std::size_t count = data.steps.size(), width = data.state.size();
    require(count > 0 && data.controls.size() == count * data.control.size() && data.starts.size() == count * width &&
                data.ends.size() == count * width && data.velocities.size() == count * width,
            "its arrays differ in length");
    const auto isSound = [](auto value) { return std::abs(value) < 1e18F; };
    require(all(data.steps, [](std::uint32_t steps) { return steps >= 1 && steps <= 100000; }) &&
                all(data.controls, isSound) && all(data.starts, isSound) && all(data.ends, isSound) &&
                all(data.velocities, isSound),
            "an edge holds a number that is out of range");
}
}  // namespace

void saveBundle(const EdgeBundle &bundle, const std::filesystem::path &path)
{
    Writer body, file{std::string(MAGIC)};
    transfer(body, bundle.data());
    file(VERSION);
    file(std::uint64_t{body.bytes.size()});
    file(mixBytes(0, body.bytes));
    replaceFile(path, file.bytes += body.bytes);
}

EdgeBundlePtr parseBundle(std::string_view bytes)
{
    if (bytes.empty() || bytes.substr(0, MAGIC.size()) != MAGIC.substr(0, bytes.size()))
        throw Error(bytes.empty() ? "the file is empty" : "the file is not an edge bundle");
    Reader reader(bytes.substr(std::min(bytes.size(), MAGIC.size())));
    std::uint32_t version = 0;
    std::uint64_t size = 0, checksum = 0;
    reader(version);
    if (version != VERSION)
        throw Error("the bundle has format version ", version, ", but this library reads version ", VERSION);
    reader(size);
    reader(checksum);
    if (reader.rest.size() < size)
        throw Error("the bundle is truncated: ", size - reader.rest.size(), " bytes are missing");
    require(reader.rest.size() == size && mixBytes(0, reader.rest) == checksum, "its checksum is wrong");

    EdgeBundle::Data data;
    transfer(reader, data);
    checkSystem(data);
    if (auto &rotation = data.symmetry.rotation)
        rotation->isQuaternion = data.state[rotation->heading].kind == Coordinate::Kind::Quaternion;
    checkEdges(data);
    return std::make_shared<EdgeBundle>(std::move(data));
}

EdgeBundlePtr loadBundle(const std::filesystem::path &path)
{
    const std::string bytes = readFile(path, MAX_BYTES);
    try
    {
        return parseBundle(bytes);
    }
    catch (const Error &error)
    {
        throw Error(path.string(), ": ", error.what());
    }
}

EdgeBundlePtr loadBundle(const std::filesystem::path &path, const oc::SpaceInformation &si)
{
    EdgeBundlePtr bundle = loadBundle(path);
    FlatSystem dynamics(si);
    const EdgeBundle::Data &data = bundle->data();
    if (data.state.size() != dynamics.states().size() || data.control.size() != dynamics.controls().size() ||
        data.fingerprint != fingerprintOf(dynamics, data.symmetry))
        throw Error(path.string(), ": the bundle was made for another system: the dynamics, bounds, step size or ",
                    "control durations differ");
    verifySymmetry(si, data.symmetry);
    return bundle;
}
}  // namespace kite
