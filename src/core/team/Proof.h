#pragma once

namespace kite
{
/// A plan may be this far off, so a proof that there is none must hold by more.
constexpr double PROOF_MARGIN = 2e-6;
}  // namespace kite
