// An OR of literals, as a vector that holds a short one within itself.
//
// Nearly all clauses are short and there are millions, so an allocation for each would be most of the work.
#pragma once

#include "base.hpp"

#include <array>
#include <initializer_list>
#include <memory>

namespace kernel {

class Clause {
public:
    Clause() = default;
    template <class Iterator> Clause(Iterator first, Iterator last) {
        for (; first != last; ++first)
            push_back(*first);
    }
    Clause(std::initializer_list<Lit> lits) : Clause(lits.begin(), lits.end()) {}
    Clause(const Clause& other)
        : size_(other.size_), short_(other.short_),
          long_(other.long_ ? std::make_unique<Lits>(*other.long_) : nullptr) {}
    Clause(Clause&& other) noexcept { swap(other); }
    Clause& operator=(Clause other) noexcept {
        swap(other);
        return *this;
    }

    size_t size() const { return size_; }
    bool empty() const { return size_ == 0; }
    Lit* begin() { return long_ ? long_->data() : short_.data(); }
    const Lit* begin() const { return long_ ? long_->data() : short_.data(); }
    Lit* end() { return begin() + size_; }
    const Lit* end() const { return begin() + size_; }
    Lit operator[](size_t k) const { return begin()[k]; }
    Lit& back() { return end()[-1]; }
    Lits lits() const { return Lits(begin(), end()); }
    bool operator==(const Clause& other) const {
        return std::equal(begin(), end(), other.begin(), other.end());
    }

    void push_back(Lit lit) {
        if (!long_ && size_ == short_.size())
            long_ = std::make_unique<Lits>(short_.begin(), short_.end());
        if (long_)
            long_->resize(size_ + 1);
        begin()[size_++] = lit;
    }
    void erase(Lit* first, Lit* last) {
        size_ = static_cast<std::uint32_t>(std::move(last, end(), first) - begin());
    }

private:
    void swap(Clause& other) noexcept {
        std::swap(size_, other.size_);
        short_.swap(other.short_);
        long_.swap(other.long_);
    }

    std::uint32_t size_ = 0;
    std::array<Lit, 5> short_{};
    std::unique_ptr<Lits> long_;
};

} // namespace kernel
