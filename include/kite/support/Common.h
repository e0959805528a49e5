#pragma once

/// @file
/// The error type, and what every header needs.

#include <ompl/util/Exception.h>

#include <sstream>
#include <string>

/// The number of the binary interface, which is also in the libraries' soname. CONTRIBUTING.md says when it changes.
#define KITE_ABI_VERSION 1

/// @cond
// Marks the public interface; the libraries hide everything else.
#define KITE_EXPORT __attribute__((visibility("default")))
/// @endcond

namespace ompl::base
{
}
namespace ompl::control
{
}

/// Everything in the libraries.
namespace kite
{
namespace ob = ompl::base;
namespace oc = ompl::control;

/// Streams its arguments, one after the other, into a string.
template <class... Parts>
std::string text(const Parts &...parts)
{
    std::ostringstream out;
    (out << ... << parts);
    return out.str();
}

/// Bad input. The message names the place and the cause. A search that fails gives a status instead.
class KITE_EXPORT Error : public ompl::Exception
{
public:
    /// Streams its arguments into the message.
    template <class... Parts>
    explicit Error(const std::string &first, const Parts &...rest) : ompl::Exception(text(first, rest...))
    {
    }
};
}  // namespace kite
