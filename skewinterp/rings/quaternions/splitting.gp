\\ Zero divisors of the algebra (a, b) over the number field Q[y]/(p), which splits it.
\\ a and b are polynomials in y, and an element of the algebra is a vector of four.

\\ For rational a and b: whether Q[y]/(F) has even local degrees wherever the algebra ramifies.
splits(F, a, b) =
  if(a < 0 && b < 0 && polsturm(F), return(0));
  foreach(factor(2*abs(numerator(a)*denominator(a)*numerator(b)*denominator(b)))[,1], q,
    if(hilbert(a, b, q) < 0,
      foreach(idealprimedec(nfinit([F, [q]]), q), P, if(P.e*P.f % 2, return(0)))));
  1

\\ [X, Y, c] with X^2 - a*Y^2 = b*c^2 in K = Q[y]/(G), for integers a and b, where a is no square.
\\ X + Y*sqrt(a) can be an S-unit of L = K(sqrt(a)), once S generates the class group of L.
\\ Only squares matter. So units shrink to their odd exponents, and quadratic characters of their
\\ norms turn the equation into a linear one modulo 2.
norm_equation(G, a, b) =
  my(n = poldegree(G), [P, u, m] = rnfequation(G, 'x^2 - a, 1), [Q, t] = polredbest(P, 1), s);
  my(L = bnfinit(Q, 1), primes = Set(factor(2*abs(norm(Mod(a*b, G))))[,1]));
  foreach(L.gen, ideal, primes = setunion(primes, Set(factor(ideal[1, 1])[,1])));
  u = subst(lift(u), 'x, t); s = t - m*u;
  my(relative = matconcat(vector(2*n, k, nfalgtobasis(L, u^((k - 1) % n)*s^(k > n))))^-1);
  my(parts = x -> my(v = relative*nfalgtobasis(L, x));
    [Polrev(v[1..n], 'y), Polrev(v[n + 1..2*n], 'y)]);
  my(relative_norm = x -> my([X, Y] = parts(x)); x = (X^2 - a*Y^2) % G; x*denominator(content(x))^2);
  my(units = bnfunits(L, concat([idealprimedec(L, q) | q <- primes]))[1]);
  units = [if(type(x) == "t_MAT", nffactorback(L, x[,1], x[,2] % 2), x) | x <- units];
  my(norms = concat(apply(relative_norm, units), b), rows = List());
  forprime(q = 2^30, oo,
    foreach(polrootsmod(G, q), r, my(values = lift(subst(norms, 'y, r)));
      if(vecprod(values), listput(rows, [kronecker(v, q) < 0 | v <- values])));
    if(#rows > #units + 64, break));
  my(M = matconcat(Col(rows))*Mod(1, 2), exponents = matinverseimage(M[,^-1], M[,#M]));
  if(!#exponents, error("no S-unit solves the norm equation"));
  my([X, Y] = parts(nffactorback(L, Col(units), lift(exponents))));
  [X, Y, lift(nfroots(G, 'x^2 - Mod((X^2 - a*Y^2)/b, G))[1])]

\\ A zero divisor over Q[y]/(G). A square root of a, b or -a*b gives one at once.
\\ Otherwise the smaller of a and b is adjoined.
over_subfield(G, a, b) =
  for(m = 1, 3, my(roots = nfroots(G, 'x^2 - Mod([a, b, -a*b][m], G)));
    if(#roots, return(concat(lift(roots[1]), vector(3, k, k == m)))));
  if(abs(norm(Mod(a, G))) <= abs(norm(Mod(b, G))), return(concat(norm_equation(G, a, b), 0)));
  my([X, Y, c] = norm_equation(G, b, a));
  [X, c, Y, 0]

\\ The coefficients of a zero divisor in a row. Those that h annihilates form a lattice, whose
\\ shortest vector has about half the digits of h; so this is repeated while it gains.
shortened(h, p, a, b) =
  my(n = poldegree(p), row = concat([Vecrev(c, n) | c <- h]));
  my(index = [1, 2, 3, 4; 2, 1, 4, 3; 3, 4, 1, 2; 4, 3, 2, 1]);
  my(scale = [1, 1, 1, 1; 1, a, 1, a; 1, -1, b, -b; 1, -a, b, -a*b]);
  row /= content(row);
  while(1,
    my(M = matrix(4*n, 4*n));
    for(m = 1, 4, for(k = 1, n, for(e = 1, 4,
      my(v = Vecrev(scale[m, e]*'y^(k - 1)*Polrev(row[(m - 1)*n + 1..m*n], 'y) % p, n));
      for(l = 1, n, M[(index[m, e] - 1)*n + l, (e - 1)*n + k] = v[l]))));
    my(shorter = matkerint(M/content(M))[,1]~);
    if(norml2(shorter) >= norml2(row), return(row));
    row = shorter)

\\ The arguments are lists of coefficients, lowest first. If a and b are rational, the smallest
\\ subfield that splits the algebra is used, since it has the cheapest class group.
zero_divisor(p, a, b) =
  [p, a, b] = [simplify(Polrev(c, 'y)) | c <- [p, a, b]];
  my([T, root] = polredbest(p, 1), F = T, inside = 'y);
  if(!poldegree(a) && !poldegree(b),
    my(fields = vecsort(nfsubfields(T), field -> poldegree(field[1])));
    [F, inside] = [field | field <- fields, splits(field[1], a, b)][1]);
  my([G, generator] = polredbest(F, 1));
  my([A, B] = [lift(subst(subst(c, 'y, lift(root)), 'y, generator)) | c <- [a, b]]);
  my([d, e] = [denominator(content(c)) | c <- [A, B]], h = over_subfield(G, A*d^2, B*e^2));
  my(image = subst(lift(modreverse(generator)), 'y, subst(inside, 'y, modreverse(root))));
  shortened([lift(subst(c, 'y, image)) | c <- [h[1], h[2]*d, h[3]*e, h[4]*d*e]], p, a, b)
