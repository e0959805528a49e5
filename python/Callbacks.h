#pragma once

#include "models/OwnModel.h"

#include <pybind11/numpy.h>

#include <atomic>

namespace kite::python
{
namespace py = pybind11;

/// Ends a search from another thread.
struct Interrupt
{
    /// While it lives, Python functions that this thread calls heed the flag too, since making a bundle does not.
    struct Scope
    {
        explicit Scope(const Interrupt &interrupt);
        Scope(const Scope &) = delete;
        Scope &operator=(const Scope &) = delete;
        ~Scope();
    };

    std::atomic<bool> isSet{false};
};

/// Each takes a Python function, or the address of a compiled one. Neither result owns it, so any thread may drop them.
decltype(OwnModel::step) stepOf(py::handle function, std::vector<Component> state, std::size_t controls);
/// Empty for None. A compiled function gives a whole number of `bytes` bytes.
decltype(OwnModel::isValid) validityOf(py::handle function, std::size_t states, unsigned bytes);
}  // namespace kite::python
