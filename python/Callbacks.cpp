#include "Callbacks.h"

#include "Lock.h"

namespace kite::python
{
namespace
{
using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;

thread_local const Interrupt *heeded = nullptr;

Array copyOf(const double *values, std::size_t count)
{
    Array array(static_cast<py::ssize_t>(count));
    std::copy_n(values, count, array.mutable_data());
    return array;
}

void heedInterrupt()
{
    if (heeded && heeded->isSet)
        throw Error("interrupted");
}

template <class Function>
Function *functionAt(py::handle address)
{
    return reinterpret_cast<Function *>(PyLong_AsVoidPtr(address.ptr()));
}

template <class Result>
decltype(OwnModel::isValid) compiledTest(py::handle address)
{
    return [test = functionAt<Result(const double *)>(address)](const double *state) { return test(state) != 0; };
}

std::string listed(const double *values, std::size_t count)
{
    std::string list;
    for (std::size_t index = 0; index < count; ++index)
        list += text(index > 0 ? ", " : "", values[index]);
    return '[' + list + ']';
}

/// A planner may try a step from beyond the limits, where the equations need not hold.
void checkFinite(const std::vector<Component> &limits, const double *state, const double *control, std::size_t controls,
                 const double *result)
{
    if (std::all_of(result, result + limits.size(), [](double value) { return std::isfinite(value); }))
        return;
    for (std::size_t index = 0; index < limits.size(); ++index)
        if (!(state[index] >= limits[index].low && state[index] <= limits[index].high))
            return;
    throw Error("step must give finite numbers, but gave ", listed(result, limits.size()), " for the state ",
                listed(state, limits.size()), " and the control ", listed(control, controls));
}
}  // namespace

Interrupt::Scope::Scope(const Interrupt &interrupt)
{
    heeded = &interrupt;
}

Interrupt::Scope::~Scope()
{
    heeded = nullptr;
}

decltype(OwnModel::step) stepOf(py::handle function, std::vector<Component> state, std::size_t controls)
{
    if (py::isinstance<py::int_>(function))
        return [step = functionAt<void(const double *, const double *, double, double *)>(function),
                limits = std::move(state),
                controls](const double *from, const double *control, double duration, double *result)
        {
            // So that a number which it leaves unwritten shows.
            std::fill_n(result, limits.size(), NAN);
            step(from, control, duration, result);
            checkFinite(limits, from, control, controls, result);
        };
    return [function, limits = std::move(state), controls](const double *from, const double *control, double duration,
                                                           double *result)
    {
        heedInterrupt();
        const Acquired locked;
        const py::object given =
            Acquired::call(function, py::make_tuple(copyOf(from, limits.size()), copyOf(control, controls), duration));
        const Array next = Array::ensure(given);
        if (!next || next.ndim() != 1 || static_cast<std::size_t>(next.size()) != limits.size())
            throw Error("step must return ", limits.size(), " numbers, not ", std::string(py::repr(given)));
        std::copy_n(next.data(), limits.size(), result);
        checkFinite(limits, from, control, controls, result);
    };
}

decltype(OwnModel::isValid) validityOf(py::handle function, std::size_t states, unsigned bytes)
{
    if (function.is_none())
        return {};
    if (py::isinstance<py::int_>(function))
        return bytes == 1   ? compiledTest<std::uint8_t>(function)
               : bytes == 2 ? compiledTest<std::uint16_t>(function)
               : bytes == 4 ? compiledTest<std::uint32_t>(function)
                            : compiledTest<std::uint64_t>(function);
    return [function, states](const double *state)
    {
        heedInterrupt();
        const Acquired locked;
        const py::object verdict = Acquired::call(function, py::make_tuple(copyOf(state, states)));
        if (verdict.is_none())
            throw Error("is_valid must return True or False, not None");
        return static_cast<bool>(py::bool_(verdict));
    };
}
}  // namespace kite::python
