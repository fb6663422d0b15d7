#pragma once

#include <cstddef>
#include <new>
#include <vector>

#include "adsweep/base/errors.hpp"

namespace adsweep::spectral {

/// Doubles in the widest SIMD vector. Rows are aligned and padded to it, so loops need no
/// remainder.
inline constexpr int simd_width = 8;

/// The length of a row, which leaves at least one spare place at its end.
constexpr int padded(int points) { return (points / simd_width + 1) * simd_width; }

template <class T>
struct AlignedAllocator {
  using value_type = T;
  static constexpr std::align_val_t alignment{simd_width * sizeof(double)};
  T* allocate(std::size_t n) { return static_cast<T*>(::operator new(n * sizeof(T), alignment)); }
  void deallocate(T* data, std::size_t /*n*/) { ::operator delete(data, alignment); }
  bool operator==(const AlignedAllocator&) const = default;
};

/// Several functions on one grid: contiguous rows, each aligned and padded, initially zero.
class Fields {
 public:
  Fields(int rows, int points) : stride_(padded(points)) {
    if (rows < 0 || points < 0) throw InputError("fields cannot have a negative size");
    data_.resize(static_cast<std::size_t>(rows) * stride_);
  }

  double* operator[](int row) { return data_.data() + static_cast<std::ptrdiff_t>(row) * stride_; }
  const double* operator[](int row) const {
    return data_.data() + static_cast<std::ptrdiff_t>(row) * stride_;
  }
  [[nodiscard]] int stride() const { return stride_; }
  [[nodiscard]] int rows() const { return size() / stride_; }
  [[nodiscard]] int size() const { return static_cast<int>(data_.size()); }

 private:
  int stride_;
  std::vector<double, AlignedAllocator<double>> data_;
};

}  // namespace adsweep::spectral
