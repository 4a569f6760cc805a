// Compiles the file that PUPPI_DETAIL_VECTOR_CODE names once for each path, in that path's
// namespace. That file includes nothing itself, and has no lambda that takes or returns a vector.

namespace puppi::detail::portable {
#include PUPPI_DETAIL_VECTOR_CODE
}  // namespace puppi::detail::portable

#if defined(PUPPI_DETAIL_HAS_AVX2)
PUPPI_DETAIL_BEGIN_AVX2
namespace puppi::detail::avx2 {
#include PUPPI_DETAIL_VECTOR_CODE
}  // namespace puppi::detail::avx2
PUPPI_DETAIL_END_AVX2
#elif defined(PUPPI_DETAIL_HAS_NEON)
namespace puppi::detail::neon {
#include PUPPI_DETAIL_VECTOR_CODE
}  // namespace puppi::detail::neon
#endif

#undef PUPPI_DETAIL_VECTOR_CODE
