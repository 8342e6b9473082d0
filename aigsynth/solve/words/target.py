"""The output word that a term is sought for, with the values that the samples allow it."""

from aigsynth.logic import work
from aigsynth.logic.masks import mask_of
from aigsynth.logic.words import Bits
from aigsynth.solve.words.samples import WordSamples
from aigsynth.solve.words.terms import Term


class Target:
    """In sample k the word is `values[k]`, and seems free to move `down[k]` below or `up[k]` above it."""

    def __init__(self, samples: WordSamples, bits: Bits) -> None:
        self.samples, self.bits, self.mask = samples, bits, (1 << len(bits)) - 1
        self.values = samples.all.numbers(bits)
        flipped = ([value ^ (1 << place) for value in self.values] for place in range(len(bits)))
        self._loose = any(samples.allowed(bits, values) for values in flipped)
        """Whether some sample allows another value than its own."""
        self.down, self.up = self._room(-1), self._room(1)
        roomy = [down + up > 0 for down, up in zip(self.down, self.up, strict=True)]
        self.has_slack = 2 * sum(roomy) > len(roomy)
        """Whether most samples allow a range of values, as rules for an approximation do."""

    def cover(self, term: Term) -> int:
        """The samples in which the word may be this term."""
        values = self.samples.all.values(term)
        if self._loose:
            return self.samples.allowed(self.bits, values)
        work.spend(len(values) // 10)
        return mask_of([value & self.mask == y for value, y in zip(values, self.values, strict=True)])

    def mostly_allows(self, term: Term) -> bool:
        return 2 * self.cover(term).bit_count() > len(self.values)

    def _room(self, sign: int) -> list[int]:
        """How far each sample's value can move this way, by bisection, as if a range were allowed."""
        room = [0] * len(self.values)
        for place in reversed(range(len(self.bits) if self._loose else 0)):
            trial = [y + sign * (moved + (1 << place)) for y, moved in zip(self.values, room, strict=True)]
            allowed = self.samples.allowed(self.bits, trial)
            room = [moved + (((allowed >> k) & 1) << place) for k, moved in enumerate(room)]
        return room
