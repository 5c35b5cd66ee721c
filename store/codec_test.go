package store

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/internal/model"
)

// filled returns a value in which every exported field, at any depth, has its own content. So a field that is
// added to a type, and not to the codec, fails the tests below.
func filled[T any]() *T {
	var (
		count int
		fill  func(reflect.Value)
	)
	fill = func(v reflect.Value) {
		count++
		switch {
		case !v.CanSet(), v.Type() == reflect.TypeFor[[]byte](): // A file's content is not kept in its record.
		case v.Type() == reflect.TypeFor[time.Time]():
			v.Set(reflect.ValueOf(instant(int64(count))))
		case v.Kind() == reflect.Struct:
			for i := range v.NumField() {
				fill(v.Field(i))
			}
		case v.Kind() == reflect.Slice:
			v.Set(reflect.MakeSlice(v.Type(), 2, 2))
			fill(v.Index(0))
			fill(v.Index(1))
		case v.Kind() == reflect.Pointer:
			v.Set(reflect.New(v.Type().Elem()))
			fill(v.Elem())
		case v.Kind() == reflect.String:
			v.SetString(fmt.Sprint("text ", count))
		case v.Kind() == reflect.Bool:
			v.SetBool(true)
		case v.CanFloat():
			v.SetFloat(float64(count) / 7)
		default:
			v.SetInt(int64(count))
		}
	}
	value := new(T)
	fill(reflect.ValueOf(value).Elem())
	return value
}

func TestARecordKeepsEveryFieldAndNoticesDamage(t *testing.T) {
	r := filled[Record]()
	r.id, r.change = 3, 4
	r.Work.Files = append(r.Work.Files, didl.File{}, didl.File{Modified: instant(-5), Available: instant(0), Size: 1 << 40})
	encoded := encodeRecord(r)
	decoded, err := decodeRecord(string(encoded))
	require.NoError(t, err)
	require.Equal(t, r, decoded)
	encoded[20] ^= 1
	_, err = decodeRecord(string(encoded))
	require.ErrorIs(t, err, errDamagedRecord)
}

func TestABasisKeepsEveryFieldAndNoticesDamage(t *testing.T) {
	b := filled[model.Basis]()
	b.Edits.Files[0].Licence, b.Edits.Files[1].Licence = nil, new("")
	encoded := encodeBasis(b, &Record{})
	decoded, err := decodeBasis(string(encoded), &Record{})
	require.NoError(t, err)
	require.Equal(t, b, decoded)
	encoded[20] ^= 1
	_, err = decodeBasis(string(encoded), &Record{})
	require.ErrorIs(t, err, errDamagedRecord)
}

func TestABasisDoesNotRepeatTheTextOfItsRecord(t *testing.T) {
	abstract := strings.Repeat("Of reeds and tides. ", 1000)
	b, r := filled[model.Basis](), filled[Record]()
	r.Work.Metadata[1].XML = "<abstract>" + abstract + "</abstract>"
	b.Statement.Records[0].XML, b.Statement.Description.Abstracts[0].Text = r.Work.Metadata[1].XML, abstract
	encoded := encodeBasis(b, r)
	require.Less(t, len(encoded), len(abstract))
	decoded, err := decodeBasis(string(encoded), r)
	require.NoError(t, err)
	require.Equal(t, b, decoded)
}
