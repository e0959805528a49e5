// Python's lock, for threads that may outlive the interpreter.
#pragma once

#include <pybind11/pybind11.h>

#include <atomic>
#include <optional>

namespace kite::python
{
/// Gives up the lock while it lives. If the interpreter has ended meanwhile, its thread sleeps until the process ends.
class Released
{
public:
    Released();
    Released(const Released &) = delete;
    Released &operator=(const Released &) = delete;
    ~Released();

private:
    PyThreadState *state_;
};

/// Holds the lock while it lives, on any thread, and sleeps likewise.
class Acquired
{
public:
    Acquired();

    /// Python may end a thread within any of its functions, too.
    static pybind11::object call(pybind11::handle function, const pybind11::tuple &arguments);

private:
    std::optional<pybind11::gil_scoped_acquire> lock_;
};

/// While it lives, the flag is set when the interpreter ends.
class SetAtExit
{
public:
    explicit SetAtExit(std::atomic<bool> &flag);
    SetAtExit(const SetAtExit &) = delete;
    SetAtExit &operator=(const SetAtExit &) = delete;
    ~SetAtExit();

private:
    std::atomic<bool> &flag_;
};

/// For Py_AtExit. It gives the calls of daemon threads a few seconds to end, before the library's static data goes.
void awaitCalls();
}  // namespace kite::python
