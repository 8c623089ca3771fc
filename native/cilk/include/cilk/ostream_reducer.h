#pragma once

#ifdef __cplusplus
#include <ostream>
#include <sstream>

#include "../forkjudge/library-reducer.hpp"

namespace cilk {

// The leftmost view writes through to the stream. The others hold their text until it is their turn.
template <class Char, class Traits = std::char_traits<Char>> class ostream_view : public std::basic_ostream<Char, Traits> {
  using Stream = std::basic_ostream<Char, Traits>;
  std::basic_stringbuf<Char, Traits> held;

 public:
  ostream_view() : Stream(nullptr) { this->rdbuf(&held); }
  ostream_view(const Stream &stream) : Stream(stream.rdbuf()) { this->flags(stream.flags()); }

  static void reduce(void *left, void *right) {
    auto *later = static_cast<ostream_view *>(right);
    const auto text = later->held.str();
    static_cast<ostream_view *>(left)->write(text.data(), text.size());
    later->~ostream_view();
  }
};

template <class Char, class Traits = std::char_traits<Char>>
using ostream_reducer = __fj::LibraryReducer<ostream_view<Char, Traits>, __fj::construct<ostream_view<Char, Traits>>,
                                             ostream_view<Char, Traits>::reduce>;

}  // namespace cilk
#endif
