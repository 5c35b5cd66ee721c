package metadata

import (
	"slices"
	"strings"
	"unicode"

	"sheaf/internal/base/fold"
)

// oncePerPerson undoes what journal software does that lists all authors again for each of its languages.
// Names in one language, or in none, are never merged, because two authors can share a name.
func (d *Description) oncePerPerson(agents []Agent) []Agent {
	if !hasSeveralLanguages(agents) {
		return agents
	}
	byLanguage := map[string][]Agent{}
	for _, agent := range agents {
		byLanguage[agent.Lang] = append(byLanguage[agent.Lang], agent)
	}
	var (
		people  []*spellings
		bySound = map[string][]*spellings{}
		byPlace = map[int][]*spellings{}
		seen    = map[string]int{}
	)
	for _, agent := range agents {
		sound, place := soundOfName(agent.Name), seen[agent.Lang]
		seen[agent.Lang]++
		person := firstLacking(bySound[sound], agent, isRespelling)
		if person == nil {
			person = firstLacking(byPlace[place], agent, func(a, b Agent) bool { return d.isSameList(byLanguage[a.Lang], byLanguage[b.Lang], place) })
		}
		if person == nil {
			person = &spellings{}
			people = append(people, person)
		}
		*person = append(*person, agent)
		bySound[sound], byPlace[place] = append(bySound[sound], person), append(byPlace[place], person)
	}
	return each(people, func(person *spellings) Agent { return person.in(d.MainTitle().Lang) })
}

// isSameList reports whether two languages have the same person at one place, although the names do not sound alike.
// The names must be in different scripts, and the record must have a title and as many names in each language.
func (d *Description) isSameList(first, second []Agent, place int) bool {
	if len(first) != len(second) {
		return false
	}
	a, b := first[place], second[place]
	if !d.hasTitleIn(a.Lang) || !d.hasTitleIn(b.Lang) {
		return false
	}
	if isAlphabetic(a.Name) != isAlphabetic(b.Name) { // A name in Chinese or Arabic cannot be compared with one in Latin letters.
		return true
	}
	// "John" and "Джон" are too far apart for the table of consonants, so another name in the list has to vouch for them.
	if strings.ContainsFunc(a.Name, isCyrillicOrGreek) == strings.ContainsFunc(b.Name, isCyrillicOrGreek) {
		return false
	}
	for i := range min(len(first), 20) {
		if soundOfName(first[i].Name) == soundOfName(second[i].Name) {
			return true
		}
	}
	return false
}

func hasSeveralLanguages(agents []Agent) bool {
	first := ""
	for i := range agents {
		if lang := agents[i].Lang; first == "" {
			first = lang
		} else if lang != "" && lang != first {
			return true
		}
	}
	return false
}

func (d *Description) hasTitleIn(lang string) bool {
	return slices.ContainsFunc(d.Titles, func(title Text) bool { return sameLanguage(title.Lang, lang) })
}

// spellings are the names of one person, each in another language.
type spellings []Agent

func (s spellings) in(lang string) Agent {
	return s[max(0, slices.IndexFunc(s, func(a Agent) bool { return sameLanguage(a.Lang, lang) }))]
}

// firstLacking returns the first person who has no name yet in the agent's language, and has one that is alike.
func firstLacking(people []*spellings, agent Agent, alike func(a, b Agent) bool) *spellings {
	isOther := func(known Agent) bool {
		return known.Lang == "" || agent.Lang == "" || known.Lang == agent.Lang || known.Role != agent.Role ||
			known.ORCID != "" && agent.ORCID != "" && known.ORCID != agent.ORCID
	}
	for _, person := range people[max(0, len(people)-200):] { // This keeps a record with thousands of namesakes linear.
		if !slices.ContainsFunc(*person, isOther) && slices.ContainsFunc(*person, func(known Agent) bool { return alike(known, agent) }) {
			return person
		}
	}
	return nil
}

// isRespelling compares two names that sound alike. That is enough between alphabets, but in Latin letters Li is not Lu.
func isRespelling(a, b Agent) bool {
	first, second := strings.ToLower(fold.Accents(a.Name)), strings.ToLower(fold.Accents(b.Name))
	return first == second || strings.ContainsFunc(first+second, isCyrillicOrGreek)
}

func isCyrillicOrGreek(r rune) bool { return unicode.In(r, unicode.Cyrillic, unicode.Greek) }

func isAlphabetic(name string) bool {
	return !strings.ContainsFunc(name, func(r rune) bool {
		return unicode.IsLetter(r) && !unicode.In(r, unicode.Latin, unicode.Common) && !isCyrillicOrGreek(r)
	})
}

// consonants maps the letters of three alphabets to the consonants that all ways of transliterating them share.
// Vowels, and letters that one system writes and another does not, map to nothing.
var consonants = func() *strings.Replacer {
	var pairs []string
	for _, group := range [][2]string{
		{"", "kh"}, {"f", "ph"}, {"s", "ts tz"}, {"ks", "x ξ"}, {"ps", "ψ"},
		{"", "a e i o u y j h g ' ’ ʹ а е ё и о у ы э ю я й ь ъ і ї є ј г ґ х α ε η ι ο υ ω γ"},
		{"v", "b w б в β"}, {"d", "д ђ δ"}, {"f", "ф φ"}, {"k", "q к κ"}, {"l", "л љ λ"}, {"m", "м μ"}, {"n", "н њ ν"},
		{"p", "п π"}, {"r", "р ρ"}, {"t", "т τ θ"}, {"s", "c z ж з с ц ч ш щ ћ ζ σ ς χ"},
	} {
		for _, letter := range strings.Fields(group[1]) {
			pairs = append(pairs, letter, group[0])
		}
	}
	return strings.NewReplacer(pairs...)
}()

// soundOfName returns the consonants of the family name and the first letter of the given name, if that is one.
func soundOfName(name string) string {
	name = strings.ToLower(fold.Accents(name))
	family, given, inverted := strings.Cut(name, ",")
	if !inverted {
		space := strings.LastIndexByte(name, ' ')
		family, given = name[space+1:], name[:space+1]
	}
	initial := []rune(strings.TrimSpace(given) + " ")[0]
	return string(slices.Compact([]rune(consonants.Replace(family)))) + "," + consonants.Replace(string(initial))
}
