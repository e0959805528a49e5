#pragma once

#include <ompl/util/Exception.h>

#include <sstream>
#include <string>

/// Marks the public interface; the libraries hide everything else.
#define KITE_EXPORT __attribute__((visibility("default")))

namespace ompl::base
{
}
namespace ompl::control
{
}

namespace kite
{
namespace ob = ompl::base;
namespace oc = ompl::control;

/// Its arguments, streamed one after the other.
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
    template <class... Parts>
    explicit Error(const std::string &first, const Parts &...rest) : ompl::Exception(text(first, rest...))
    {
    }
};
}  // namespace kite
