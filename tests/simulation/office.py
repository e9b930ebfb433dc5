"""An office that works through decades of post on the real database, audited at every step."""

from contextlib import suppress
from datetime import date, timedelta
from math import ceil
from random import Random

from policyadmin.contracts.facts import FactReversed, WarningSent
from policyadmin.cycle import runs
from policyadmin.policies import admission, desk, revising, streams, viewing
from policyadmin.policies.admission import Submission
from policyadmin.policies.models import PolicyState
from policyadmin.refusal import NotFound, Refusal
from tests.simulation import audit, economy, mail, post, statutes
from tests.support.book import TESTER

POLICIES = 6
# Long after the last fact, so that all the post has come.
CLOSING_DAY = date(2025, 12, 31)


def simulate(seed, last_day):
    """Everything follows from the seed. A few seeds in a row have every product between them."""
    random = Random(seed)
    stride = ceil(len(economy.products()) / POLICIES)
    codes = [economy.product_for(seed + stride * turn) for turn in range(POLICIES)]
    figures = economy.figures_for(codes, random, last_day)
    rules = statutes.state_rules(random, last_day)
    data = economy.reference_data(figures, state_rules=rules)
    letters = [
        letter
        for turn, code in enumerate(codes)
        for letter in post.letters(f"P{turn}", code, data, random, last_day)
    ]
    office = Office(random, letters, post.bulletins(figures, random), statutes.acts(rules, random))
    while office.today < last_day:
        office.open_on(min(last_day, office.next_opening()))
    office.close()


class Office:
    def __init__(self, random, letters, bulletins, acts):
        self.random = random
        self.letters = sorted(letters, key=lambda letter: letter.arrives)
        self.bulletins = sorted(bulletins, key=lambda bulletin: bulletin.arrives)
        self.acts = sorted(acts, key=lambda act: act.arrives)
        self.tallies = {letter.number: audit.Tally(letter.number) for letter in letters}
        self.figures, self.corrected, self.rules = {}, set(), {}
        self.today, self.business_date = self.letters[0].arrives, date.min

    def next_opening(self):
        """Often just as something arrives, and sometimes after years."""
        if self.letters and self.random.random() < 0.3:
            return max(self.today, self.letters[0].arrives)
        warned = (k.facts[0].on for k in self.letters if isinstance(k.facts[0], WarningSent))
        if self.random.random() < 0.25 and (
            day := next((d for d in warned if d > self.today), None)
        ):
            return day
        longest = self.random.choice((3, 45, 400, 1500, 3000))
        return self.today + timedelta(days=self.random.randint(0, longest))

    def open_on(self, day):
        self.today = day
        chores = [
            self.take_figures,
            self.take_rules,
            self.load_file,
            self.serve_at_desk,
            self.cycle,
        ]
        for chore in self.random.sample(chores, self.random.choice((2, 5, 5))):
            self.step(chore)
            if chore == self.cycle and self.random.random() < 0.8:
                self.step(self.send_warnings)

    def close(self):
        """Enter all that is left, and run the cycle."""
        self.today = CLOSING_DAY
        self.letters = [letter._replace(arrives=CLOSING_DAY) for letter in self.letters]
        self.bulletins = [bulletin._replace(arrives=CLOSING_DAY) for bulletin in self.bulletins]
        self.acts = [act._replace(arrives=CLOSING_DAY) for act in self.acts]
        self.step(self.take_figures)
        self.step(self.take_rules)
        while self.letters:
            left = len(self.letters)
            self.step(self.load_file)
            assert len(self.letters) < left, f"these can never be entered: {self.letters}"
        self.step(self.cycle)

    def step(self, chore):
        """A chore returns None if it had nothing to do, or else the day to which it ran each
        policy."""
        try:
            if (ran := chore()) is not None:
                self.audit(ran)
        except Exception as error:
            error.add_note(f"In the step {chore.__name__}, on {self.today}.")
            raise

    def audit(self, ran):
        if ran:
            audit.check_book()
        histories = streams.histories(ran)
        for number, history in histories.items():
            self.tallies[number].adopt(history)
        for tally in self.tallies.values():
            tally.check_cash()
        data = self._data() if ran else None
        for number, through in ran.items():
            self.tallies[number].run_to(through)
            self.tallies[number].check_outcome(histories[number], data, through)

    def take_figures(self):
        come = [bulletin.figure for bulletin in self.bulletins if bulletin.arrives <= self.today]
        del self.bulletins[: len(come)]
        if not come:
            return None
        with revising.revising(TESTER, confirmed=True) as editor:
            for figure in come:
                if figure[:3] in self.figures:
                    figure.correct(editor)
                    self.corrected.add(figure[:3])
                else:
                    figure.publish(editor)
                self.figures[figure[:3]] = figure
        return {}

    def take_rules(self):
        come = [act for act in self.acts if act.arrives <= self.today]
        del self.acts[: len(come)]
        for act in come:
            with revising.revising(TESTER, confirmed=True) as editor:
                act.enter(editor, self.rules)
        return {} if come else None

    def send_warnings(self):
        """Straight after a cycle, so each says what the book then holds to be true."""
        data, sent = self._data(), []
        for shown in viewing.views(self.tallies):
            owed = [] if shown.standing.hold else mail.warnings(shown.policy, data, self.today)
            for fields in owed:
                reference = f"{shown.number}-sent-{self.random.getrandbits(40):010x}"
                warning = WarningSent(reference=reference, on=self.today, **fields)
                self.tallies[shown.number].facts[reference] = warning
                self.tallies[shown.number].announced[reference] = (self.today, warning.last_day)
                sent.append(Submission(shown.number, warning))
        if not sent:
            return None
        assert not admission.record(sent, TESTER).refused
        return {}

    def load_file(self):
        """A letter about a policy or a fact that is not yet on record waits for the next file."""
        come = [letter for letter in self.letters if letter.arrives <= self.today]
        while come:
            rows = [(letter, fact) for letter in come for fact in letter.facts]
            admitted = admission.record([Submission(k.number, fact) for k, fact in rows], TESTER)
            if not admitted.refused:
                self._entered(come)
                return {}
            assert isinstance(admitted.refused[min(admitted.refused)], NotFound), admitted.refused
            early = [rows[at][0] for at in admitted.refused]
            come = [letter for letter in come if letter not in early]
        return None

    def serve_at_desk(self):
        """What the desk refuses is left for a file, which puts it on record regardless."""
        come = [letter for letter in self.letters if letter.arrives <= self.today]
        unusual = [k for k in come if any(isinstance(fact, FactReversed) for fact in k.facts)]
        come = [k for k in come[:2] + unusual[:2] if k.facts[0].on <= self.today]
        if not come:
            return None
        letter = self.random.choice(come)
        submissions = [Submission(letter.number, fact) for fact in letter.facts]
        through = max(self._run_to(letter.number), *(fact.on for fact in letter.facts))
        with suppress(Refusal):
            quote = desk.quote(submissions)
            assert desk.post(submissions, TESTER) == quote, "the quote was not what was posted"
            self._entered([letter])
            return {} if quote.repeated else {letter.number: through}
        return {}

    def cycle(self):
        self.business_date = self.today
        runs.run_here(self.today, TESTER)
        for shown in viewing.views(self.tallies):
            assert shown.standing.as_of <= max(self.today, shown.policy.terms.on)
        return dict.fromkeys(self.tallies, self.today)

    def _data(self):
        return economy.reference_data(self.figures.values(), self.corrected, self.rules.values())

    def _run_to(self, number):
        """A clerk may have taken a policy past the business date."""
        rows = PolicyState.objects.filter(number=number, last_step__isnull=False)
        return max([self.business_date, *rows.values_list("last_step", flat=True)])

    def _entered(self, letters):
        for letter in letters:
            self.letters.remove(letter)
            for fact in letter.facts:
                self.tallies[letter.number].facts.setdefault(fact.reference, fact)
