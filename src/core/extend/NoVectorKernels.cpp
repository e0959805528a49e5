// In place of VectorKernels.cpp, in a build without Highway.
#include "extend/Kernels.h"

namespace kite
{
const Kernels &vectorKernels()
{
    return scalarKernels();
}

std::vector<Kernels> supportedKernels()
{
    return {scalarKernels()};
}
}  // namespace kite
