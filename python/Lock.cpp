#include "Lock.h"

#include <mutex>
#include <set>
#include <thread>

namespace kite::python
{
namespace
{
/// The calls that run without the lock: of all threads, and of this one.
std::atomic<int> runningCalls = 0;
thread_local int ownCalls = 0;

std::mutex exitMutex;
std::set<std::atomic<bool> *> exitFlags;

[[noreturn]] void sleepForEver()
{
    runningCalls -= ownCalls;
    for (;;)
        std::this_thread::sleep_for(std::chrono::hours(1));
}

/// At exit, CPython ends a thread that asks for the lock by unwinding its stack, which would abort the process in a
/// destructor. `work` throws nothing else.
template <class Work>
auto orSleep(const Work &work)
{
    try
    {
        return work();
    }
    catch (...)
    {
        sleepForEver();
    }
}
}  // namespace

Released::Released()
{
    ++ownCalls;
    ++runningCalls;
    state_ = PyEval_SaveThread();
}

Released::~Released()
{
    orSleep([this] { PyEval_RestoreThread(state_); });
    --ownCalls;
    --runningCalls;
}

Acquired::Acquired()
{
    if (Py_IsInitialized() == 0 && !PyGILState_GetThisThreadState())
        sleepForEver();
    orSleep([this] { lock_.emplace(); });
}

pybind11::object Acquired::call(pybind11::handle function, const pybind11::tuple &arguments)
{
    PyObject *const result = orSleep([&] { return PyObject_CallObject(function.ptr(), arguments.ptr()); });
    if (!result)
        throw pybind11::error_already_set();
    return pybind11::reinterpret_steal<pybind11::object>(result);
}

SetAtExit::SetAtExit(std::atomic<bool> &flag) : flag_(flag)
{
    const std::lock_guard lock(exitMutex);
    exitFlags.insert(&flag_);
}

SetAtExit::~SetAtExit()
{
    const std::lock_guard lock(exitMutex);
    exitFlags.erase(&flag_);
}

void awaitCalls()
{
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(5);
    while (runningCalls > 0 && std::chrono::steady_clock::now() < deadline)
    {
        {
            const std::lock_guard lock(exitMutex);
            for (std::atomic<bool> *flag : exitFlags)
                *flag = true;
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
}
}  // namespace kite::python
