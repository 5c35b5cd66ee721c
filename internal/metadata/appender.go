package metadata

import "sheaf/internal/base/xmlio"

// appender writes XML straight into a response's buffer. It leaves out what would be empty, which the schemas forbid.
// Attributes come as name, value, name, value.
type appender struct {
	buf []byte
	// prefix goes before every name, and has its colon.
	prefix string
}

func (a *appender) start(name string, attrs []string) {
	a.buf = append(append(append(a.buf, '<'), a.prefix...), name...)
	for i := 0; i < len(attrs); i += 2 {
		if attrs[i+1] != "" {
			a.buf = xmlio.AppendAttr(a.buf, attrs[i], attrs[i+1])
		}
	}
	a.buf = append(a.buf, '>')
}

func (a *appender) end(name string) {
	a.buf = append(append(append(append(a.buf, "</"...), a.prefix...), name...), ">\n"...)
}

func (a *appender) leaf(name, text string, attrs ...string) {
	if IsLegible(text) {
		a.start(name, attrs)
		a.buf = xmlio.AppendText(a.buf, text)
		a.end(name)
	}
}

// group writes an element around what content writes.
func (a *appender) group(name string, content func(), attrs ...string) {
	before := len(a.buf)
	a.start(name, attrs)
	empty := len(a.buf)
	if content(); len(a.buf) == empty {
		a.buf = a.buf[:before]
		return
	}
	a.end(name)
}

func (a *appender) list(name, member string, texts []string) {
	a.group(name, func() {
		for _, text := range texts {
			a.leaf(member, text)
		}
	})
}
