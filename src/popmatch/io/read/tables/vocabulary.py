"""The words that hint at what a column holds, in the commoner European languages."""

import re
import unicodedata
from functools import lru_cache

_HAN_DIGITS = "一二三四五六七八九十"
_HAN_NUMBER = re.compile(f"(?<=第)[{_HAN_DIGITS}]|(?<=..)[{_HAN_DIGITS}]$")
_ACCENT = re.compile("[\u0300-\u036f]")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_TERM = re.compile(r"[0-9]{1,18}|[^\W\d_]+")
_REMARK = re.compile(r"(?<=.)[(\[].*")
_REMEMBERED = 1 << 14  # texts: each sampled cell is asked many questions


@lru_cache(maxsize=_REMEMBERED)
def terms(text: str) -> tuple[str, ...]:
    """Split text into lower-case words and numbers, without accents: "PrénomID" gives two."""
    plain = text[:500]
    if not plain.isascii():
        plain = _ACCENT.sub("", unicodedata.normalize("NFKD", plain))
        plain = _HAN_NUMBER.sub(lambda found: str(_HAN_DIGITS.index(found[0]) + 1), plain)
    spaced = _HUMP.sub(" ", plain).casefold()
    return tuple(_TERM.findall(unicodedata.normalize("NFC", spaced)))


@lru_cache(maxsize=_REMEMBERED)
def _run_together(text: str) -> str:
    return "".join(terms(_REMARK.sub("", text)))


class Words:
    """A set of words, in which `first_name` stands for two in a row, or run together."""

    def __init__(self, text: str) -> None:
        self._words = frozenset(text.replace("_", "").split())

    def are(self, text: str) -> bool:
        """Whether the text, less any remark in brackets, is just one of these."""
        return _run_together(text) in self._words

    def occur(self, text: str) -> bool:
        found = terms(text)
        pairs = map(str.__add__, found, found[1:])
        return any(word in self._words for word in (*found, *pairs))


NAME = Words(
    "name full_name your_name nom nom_complet nombre nome naam namn navn nimi имя фио 姓名 "
    "氏名 名前 이름 성명"
)
GIVEN_NAME = Words("first_name given_name forename vorname prenom voornaam fornamn imie nombre")
SURNAME = Words(
    "last_name family_name surname nachname familienname apellido apellidos cognome sobrenome "
    "achternaam efternamn nazwisko nom_de_famille"
)
PERSON = Words(
    "person people student students pupil pupils participant participants applicant member "
    "employee candidate reviewer bidder child children camper reader voter agent resident user "
    "who schuler schulerin teilnehmer eleve etudiant alumno estudiante aluno studente leerling"
)
EMAIL = Words("email e_mail mail username courriel correo")
ID = Words("id no nr number num matrikelnummer matricule matricula index key uid")
ITEM = Words(
    "item items title project projects course courses book books topic room gift option "
    "activity club module workshop class slot placement paper submission house product post code "
    "titel projekt kurs buch thema titre projet cours livre sujet titulo proyecto curso libro "
    "titolo progetto corso"
)
CHOICE = Words(
    "choice choices preference preferences pref prefs pick picks priority wish wishes ranking rank "
    "favourite favorite wahl wunsch prioritat praferenz choix voeu vœu opcion eleccion preferencia "
    "scelta preferenza escolha opcao keuze voorkeur val valg wybor выбор toive valinta "
    "志望 志愿 志願 希望 지망"
)
RESERVE = Words("reserve backup back_up alternate fallback ersatz")
RANK = Words(
    "rank ranking order position priority preference pref choice rang prioritat prioridad orden"
)
SCORE = Words("score scores rating points stars weight utility bid punkte bewertung puntos")
RATING = Words("rate rating ratings score scores points stars")
BEST = Words("best most top high highest favourite favorite love beste meilleur mejor")
WORST = Words("worst least bottom low lowest hate schlechteste pire peor")
COPIES = Words(
    "copies capacity seats places max maximum stock quantity qty count spots spaces slots size "
    "available quota limit cap units beds vacancies supply upper anzahl platze kapazitat exemplare "
    "bestand capacite exemplaires quantite plazas capacidad cupos cantidad posti vagas aantal "
    "plaatsen capaciteit antal"
)
COST = Words("cost costs price prices fee preis kosten prix cout precio coste costo prezzo prijs")
CAP = Words("max_copies max_limit copies_max limit_max maximum_copies maximum_limit ceiling")
MINIMUM = Words("min minimum minimo minimal lower least mindestens mindestzahl mindestanzahl")
MUST_RUN = Words("must_run always_runs guaranteed mandatory compulsory pflicht obligatoire")
GROUP = Words(
    "group groups supervisor supervisors advisor adviser lecturer tutor gruppe betreuer groupe "
    "encadrant grupo gruppo relatore begeleider"
)
PIN = Words("pin pins pinned fixed preassigned preallocated locked")
TOTAL = Words("total totals grand_total subtotal sum average mean summe gesamt totaal totale")
REMARK = Words(
    "comment comments notes remark remarks reason why motivation feedback explain kommentar "
    "bemerkung anmerkung commentaire commentaires comentarios opmerking"
)
AVOID = Words("avoid not least dislike veto current previous existing")
CONFLICT = Words(
    "conflict conflicts conflicted coi conflict_of_interest conflicts_of_interest konflikt "
    "interessenkonflikt befangen conflit conflits conflicto conflitto conflito"
)
UNLIMITED = Words("unlimited no_limit any inf infinite unbegrenzt illimite ilimitado")
STATUS = Words("status state statut etat estado stato")
PERIOD = Words(
    "morning afternoon evening am pm day week period session term semester block monday "
    "tuesday wednesday thursday friday saturday sunday mon tue wed thu fri spring summer "
    "autumn fall winter vormittag nachmittag matin apres_midi"
)
COUNTED_PERIOD = Words("day week period session term semester block")
TRAIT = Words("age ages grade grades year years gender level gpa mark marks score alter klasse")
ACTIVE = Words("active enabled offered running open aktiv actif activo attivo")
CLOSED = Words(
    "inactive disabled cancelled canceled closed withdrawn not_offered not_running abgesagt "
    "inaktiv annule cancelado"
)
CONDITION = Words(
    "eligible eligibility ineligible prerequisite prerequisites requires requirement "
    "requirements restricted restriction restrictions only allowed exclude excluded "
    "exclusions avoid veto cannot unavailable availability withdrawn voraussetzung "
    "voraussetzungen"
)
COHORT = Words("class form group classe clase klas turma")
PAPERWORK = Words("paid consent permission returned signed")
LOAD = Words("load workload")
TICKS = Words("tick that_apply")
ACCOUNT = Words("centre center code stelle")
TALLY = Words("summary tally tallies totals counts pivot results statistics")
BOOKKEEPING = Words(
    "timestamp time date start_time completion_time last_modified_time start_date end_date status "
    "recorded_date response_id response_type respondent_id collector_id ip_address progress "
    "duration finished location_latitude location_longitude distribution_channel user_language "
    "external_reference external_data_reference total_points total total_score sum average mark "
    "marks grade gpa year age phone telephone gender note score points rank student_id student_no "
    "student_number id no nr number zeitstempel horodateur marca_temporal klasse"
)
_NOTHING = re.compile(
    r"""
    -99  # as survey tools mark a question that was seen and left
    | [-–—?./()\ ]*+ (?: [0-9]{1,3} \ ? [-:：.] \ ? (?=[^\W\d]) )?  # a code, as in "99 - none"
      (?: n[./]?a | null | nan | un(?:ranked|rated) | none (?:\ of\ (?:these|the\ above))?
        | (?:please\ )? (?:select|choose) (?:\ one)? | not\ (?:applicable|ranked|rated|answered)
        | keine? | aucune? | ningun[oa] | nessun[oa] | nenhuma? | geen
        | (?:no|keine?|aucune?|pas\ de|sans|sin|ninguna|nessuna|sem|geen) \ (?:\w+\ )? (?P<what>\w+)
        | \w{0,4}なし | [无無] | 없음
      )? [-–—.)\ ]*
    """,
    re.IGNORECASE | re.VERBOSE,
)
_ANSWER = Words("answer response angabe antwort reponse avis respuesta")

_ORDINALS = [
    "first erste erst erster premier premiere primera primer prima primeira eerste ensimmainen",
    "second zweite zweit zweiter deuxieme seconde segunda seconda tweede toinen",
    "third dritte dritt dritter troisieme tercera tercer terza terceira derde kolmas",
    "fourth vierte viert vierter quatrieme cuarta quarta vierde",
    "fifth funfte funft funfter cinquieme quinta vijfde",
    *"sixth seventh eighth ninth tenth eleventh twelfth".split(),  # noqa: SIM905
]
_PLACES = {word: place for place, words in enumerate(_ORDINALS, 1) for word in words.split()}
_ENDINGS = Words("st nd rd th er ere re e eme a o ste de no nr 第")
_QUESTION_NUMBER = re.compile(r"^(Q[0-9]+[.:)]? +|[0-9]+、|[0-9]{3,}: )")
_CLASS = re.compile("[0-9]+ ?[A-Z]|([5-9]|[0-9]{2,})[ao]")  # "7A" is no Spanish seventh
_COMPOUND = re.compile("(?<=.)(wahl|wunsch)$")


@lru_cache(maxsize=_REMEMBERED)
def numbered(text: str) -> tuple[int, str] | None:
    """Split "2nd choice", "Choice #2" or "Zweitwunsch" into its place and the other words."""
    text = _QUESTION_NUMBER.sub("", text)
    found = [part for term in terms(text) for part in _COMPOUND.split(term) if part]
    spelled = [i for i, term in enumerate(found) if term in _PLACES]
    digits = [i for i, term in enumerate(found) if term.isascii() and term.isdigit()]
    # In "Term 3: choice 1 (of 5)", the place is the number nearest to the word for a choice.
    anchors = [i + 0.1 for i, term in enumerate(found) if CHOICE.are(term)] or [len(found)]
    marked = [i for i in digits if any(map(_ENDINGS.are, found[i + 1 : i + 2]))]
    if not spelled + digits:
        return None
    at = min(spelled + marked or digits, key=lambda i: min(abs(i - a) for a in anchors))
    rest = [term for i, term in enumerate(found) if i != at and not _ENDINGS.are(term)]
    if at == 1 and len(found) == 2 and found[0] in ("a", "e", "o"):  # "A1" is no ordinal
        rest = found[:1]
    return _PLACES.get(found[at]) or int(found[at]), " ".join(rest)


def rank_in_words(cell: str) -> int | None:
    """Return the rank that a cell such as "1st", "First choice" or "Choice 2" states."""
    place, rest = numbered(cell) or (None, "")
    bare = not rest and any(map(str.isalpha, cell)) and not _CLASS.fullmatch(cell.strip())
    return place if bare or CHOICE.are(rest) else None


_VERDICTS = {
    1.0: Words("yes y x true ja oui si high love very_interested eager"),
    0.7: Words("like interested willing"),
    0.6: Words("ok okay"),
    0.5: Words("maybe vielleicht peut_etre quizas medium somewhat_interested"),
    0.3: Words("low neutral slightly_interested in_a_pinch"),
    0.0: Words("no n false nein non dislike not_interested not_willing"),
}
_SIGNS = dict.fromkeys("✓✔√☑✅", 1.0) | dict.fromkeys("✗✘✕✖❌☐", 0.0)
_RELUCTANT = Words("if_need if_needed if_necessary")


@lru_cache(maxsize=_REMEMBERED)
def score_in_words(cell: str) -> float | None:
    """Return the score of a cell such as "Maybe", "High" or "★★☆"."""
    if cell.strip() and not cell.strip("★⭐☆\ufe0f "):
        return cell.count("★") + cell.count("⭐")
    if (sign := cell.strip(" \ufe0f")) in _SIGNS:
        return _SIGNS[sign]
    if len(terms(cell)) < 5 and _RELUCTANT.occur(cell):
        return 0.4
    score = next((score for score, words in _VERDICTS.items() if words.are(cell)), None)
    is_bracketed = cell.strip().startswith("(")  # Doodle writes "(Yes)" for "if need be"
    return 0.4 * score if score and is_bracketed else score


def bound(header: str) -> str | None:
    """Return "max" or "min" if a header states such a bound, even run together as in "nmax"."""
    for term in terms(header):
        for kind in ("max", "min"):
            before, found, after = term.partition(kind)
            rest = [part for part in (before, after) if part not in ("", "n", "imum", "imal")]
            if found and all(
                any(w.are(part) for w in (COPIES, PERSON, ID, GROUP)) for part in rest
            ):
                return kind
    return None


def yes_or_no(cell: str) -> bool | None:
    """Return what a cell such as "Yes", "x", "FALSE" or "0" says; `None` if it is neither."""
    figures: dict[str, float] = {"1": 1, "0": 0}
    score = figures.get(cell.strip(), score_in_words(cell))
    return bool(score) if score in (0, 1) else None


def means_nothing(cell: str) -> bool:
    """Whether a cell is a dash, "N/A", "No second choice" or the like."""
    if (found := _NOTHING.fullmatch(cell)) is None:
        return False
    return not found["what"] or CHOICE.are(found["what"]) or _ANSWER.are(found["what"])
