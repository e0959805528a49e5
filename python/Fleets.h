#pragma once

#include <pybind11/pybind11.h>

namespace kite::python
{
void bindFleets(pybind11::module_ &module);
}  // namespace kite::python
