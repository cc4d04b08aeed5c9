\\ Seeded fundamental discriminants of a given length and sign, of six kinds.

of_length(digits) = 10^(digits - 1) + random(9 * 10^(digits - 1));

\\ One at which the first primes all have this Kronecker symbol.
with_symbol(digits, sign, symbol) =
{
    my(class = Mod(3 - 2 * symbol, 8), r, d);
    forprime(p = 3, 2 * digits,
        until(kronecker(r, p) == symbol, r = random(p));
        class = chinese(class, Mod(r, p)));
    d = sign * of_length(digits);
    d - d % class.mod + lift(class);
}

\\ A product of distinct small primes.
with_many_primes(digits, sign) =
{
    my(d = sign);
    while(abs(d) < 10^(digits - 1), d = sign * lcm(d, prime(1 + random(2 * digits))));
    d;
}

candidate(kind, digits, sign) =
{
    my(half = of_length((digits + 1) \ 2));
    if(kind == 0, sign * of_length(digits),
        kind == 1, with_many_primes(digits, sign),
        kind == 2, with_symbol(digits, sign, -1),
        kind == 3, with_symbol(digits, sign, 1),
        \\ A tiny regulator, or a class of order 3.
        kind == 4, if(sign > 0, sqrtint(of_length(digits))^2 + 4, 1 - 4 * sqrtnint(of_length(digits) \ 4, 3)^3),
        \\ A product of two large primes.
        sign * nextprime(half) * nextprime(of_length(digits) \ half));
}

draw_quadratic(seed, count, digits, sign) =
{
    my(d);
    for(j = 0, count - 1,
        setrand(seed * 10^7 + digits * 10^4 + j);
        until(isfundamental(d), d = candidate(j % 6, digits, sign));
        print(d));
}
