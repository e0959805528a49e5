#include "Fuzz.h"
#include "bundle/Fingerprint.h"

#include <kite/bundle/BundleFile.h>

#include <cstring>

namespace
{
/// With the size and the checksum that its body has, so that a mutation gets past them.
std::string sealed(std::string_view bytes)
{
    constexpr std::size_t SIZE_AT = 12, BODY_AT = 28;
    std::string file(bytes);
    if (bytes.size() >= BODY_AT)
    {
        const std::uint64_t fields[] = {bytes.size() - BODY_AT, kite::mixBytes(0, bytes.substr(BODY_AT))};
        std::memcpy(&file[SIZE_AT], fields, sizeof fields);
    }
    return file;
}
}  // namespace

/// A bundle that is accepted must answer what an extension asks of it.
void kite::fuzz::tryInput(std::string_view bytes)
{
    unlessRefused([&] { return parseBundle(bytes); });
    const EdgeBundlePtr bundle = unlessRefused([&] { return parseBundle(sealed(bytes)); }).value_or(nullptr);
    if (!bundle)
        return;
    bundle->describe();
    const std::vector<double> state(bundle->start(0), bundle->start(0) + bundle->stateSize());
    std::vector<float> key(bundle->keys().size());
    bundle->keys().key(state.data(), key.data());
    Candidates near;
    bundle->retrieve(key.data(), near);
    std::vector<double> control(bundle->controlSize());
    for (const std::uint32_t edge : bundle->cell(key.data()).edges)
        bundle->retarget(edge, state.data(), control.data());
}
