package numeral

import "testing"

func TestNumbersReadAsPeopleWriteThem(t *testing.T) {
	for _, c := range [][2]string{
		{Length(1.6949612, 4), "1.695"},
		{Length(0.01234567, 4), "0.01235"},
		{Length(-3e-9, 4), "0"},
		{Length(123456.7, 0), "123460"},
		{Length(6.622e-6, 1e-4), "0.000006622"},
		{Short(2.5e-9, 3), "2.5e-9"},
		{Short(2.5e-19, 3), "2.5e-19"},
		{Short(3e15, 3), "3e15"},
		{Percent(0.000123), "0.012%"},
		{Count(1002003), "1,002,003"},
		{About(3e4), "30,000"},
		{About(999_900), "1 million"},
		{About(5.43e9), "5.4 billion"},
		{Bytes(999), "1 kB"},
		{Bytes(84.2e6), "84 MB"},
		{Bytes(2.35e9), "2.4 GB"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
