#pragma once

/// @file
/// A borrowed callable.

#include <type_traits>
#include <utility>

namespace kite
{
/// @cond
template <class Signature>
class FunctionRef;
/// @endcond

/// A callable that is borrowed, not copied, so that passing one never allocates. It must outlive the reference.
template <class Result, class... Arguments>
class FunctionRef<Result(Arguments...)>
{
public:
    /// Refers to nothing.
    FunctionRef() = default;

    /// Refers to `callable`.
    template <class Callable, class = std::enable_if_t<!std::is_same_v<Callable, FunctionRef>>>
    FunctionRef(const Callable &callable)
      : callable_(&callable), call_([](const void *target, Arguments... arguments) -> Result
                                    { return (*static_cast<const Callable *>(target))(arguments...); })
    {
    }

    /// Calls it.
    Result operator()(Arguments... arguments) const { return call_(callable_, arguments...); }
    /// Whether it refers to something.
    explicit operator bool() const { return call_ != nullptr; }

private:
    const void *callable_ = nullptr;
    Result (*call_)(const void *, Arguments...) = nullptr;
};
}  // namespace kite
