"""Portuguese for each of the report's phrases and each note."""

from pandas_epi.result import notes

PORTUGUESE = {
    # Notes
    notes.UNGROUPED: "Pessoas sem grupo por falta de {columns}: {count}.",
    notes.LEVELS_LEFT_OUT: "Pessoas excluídas porque o desfecho é {levels}: {count}.",
    notes.PAIRS_LEFT_OUT: "Pares excluídos porque {column} é {levels}: {count}.",
    notes.STRATA_SKIPPED: "Estratos ignorados por falta de informação: {count}.",
    notes.NO_PEOPLE: "Não estimável: ninguém tem dados completos.",
    notes.EMPTY_ARM: "Não estimável: um dos dois grupos de exposição está vazio.",
    notes.NO_EVENTS: "Não estimável: não há eventos.",
    notes.ONLY_EVENTS: "Não estimável: todos têm o evento.",
    notes.NO_INFORMATIVE_STRATUM: "Não estimável: nenhum estrato tem informação sobre esta comparação.",
    notes.NO_VARIATION: "Sem teste: a exposição ou o desfecho tem um só nível.",
    notes.NO_VARIATION_IN_STRATA: "Sem teste: em cada estrato, a exposição ou o desfecho tem um só nível.",
    notes.NEYMAN_ZERO_CELL: "Sem teste: o χ² de Neyman divide por uma casela vazia; o de Pearson, não.",
    notes.NOT_COMPARABLE: "Sem teste para {column}: não varia, ou um grupo tem poucos valores.",
    notes.EQUAL_SCORES: "Sem teste: os níveis com informação têm todos o mesmo escore.",
    notes.ONE_STRATUM: "Sem teste entre estratos: menos de dois estratos têm informação.",
    notes.EXTREME_COMMON_EFFECT: "Sem teste entre estratos: o efeito comum é zero ou infinito.",
    notes.WOOLF_TEST_UNDEFINED: (
        "Sem teste: uma casela nula deixa indefinidos os pesos de Woolf; use 'likelihood_ratio'."
    ),
    notes.PARTITION_UNDEFINED: (
        "Sem teste: uma casela nula deixa indefinido um logaritmo; use 'standardized_difference'."
    ),
    notes.MEAN_UNDEFINED: (
        "Não estimável: uma casela nula deixa esta média indefinida; use 'mantel_haenszel'."
    ),
    notes.DELTA_METHOD_UNDEFINED: "Caselas nulas deixam indefinido o intervalo pelo método delta.",
    notes.UNINFORMATIVE_PAIR: "Não estimável: um dos dois estratos tem uma linha ou coluna vazia.",
    notes.BOTH_EXTREME: "Não estimável: as duas razões de chances são zero, ou as duas são infinitas.",
    notes.NO_DISCORDANT_PAIRS: "Não estimável: não há pares discordantes.",
    notes.ONE_CATEGORY: "Não estimável: as classificações não permitem discordância ao acaso.",
    notes.NO_KAPPA_VARIANCE: (
        "Sem intervalo: o erro padrão é zero, como na concordância perfeita ou com avaliador constante."
    ),
    notes.NO_TIME: "Não estimável: não há pessoa-tempo.",
    notes.NONE_EXPECTED: "Não estimável: nenhum evento é esperado.",
    notes.LACKS_STRATA: "Não estimável, pois o grupo está vazio em alguns estratos do padrão: {count}.",
    notes.NO_ONE_TO_COUNT: "Não estimável: o denominador é zero.",
    notes.CONSTANT_TERM: "Não estimável: o termo não varia, ou este nível ou a referência está vazio.",
    notes.CONSTANT_IN_SETS: "Não estimável: o termo não varia em nenhum conjunto pareado com informação.",
    notes.COLLINEAR: "Não estimável: colinear com {terms}.",
    notes.ABSORBS: "A estimativa não se distingue do efeito de {terms}, que é colinear com ela.",
    notes.SEPARATED: (
        "Separação: o termo prediz alguns desfechos perfeitamente, e a estimativa é zero ou infinita."
    ),
    notes.UNDETERMINED: "Não estimável: a separação deixa este coeficiente indeterminado.",
    notes.NO_ROBUST_VARIANCE: "Sem intervalo: a variância robusta é zero, ou há um só conglomerado.",
    notes.NOT_CONVERGED: "O ajuste não convergiu, e estes números podem estar errados.",
    notes.CONTRAST_UNKNOWN: "Não estimável: o contraste envolve um termo colinear ou separado.",
    notes.TERMS_UNTESTABLE: "Sem teste: os termos são colineares ou separados, ou há poucos conglomerados.",
    notes.FULL_LEVERAGE: (
        "O padrão determina sozinho um coeficiente, e sua retirada não tem efeito de um passo."
    ),
    notes.SPARSE_PATTERNS: "Sem valor de p: com menos eventos que padrões, a estatística está longe do χ².",
    notes.NO_RESIDUAL_DOF: (
        "Sem teste: há poucos valores ajustados distintos para restar um grau de liberdade."
    ),
    notes.NOT_NESTED: "Sem teste: não se sabe se este modelo ou o anterior contém o outro; compare o AIC.",
    notes.OTHER_PATTERNS: "A deviance refere-se a outros padrões de covariáveis e não é comparável.",
    notes.EXACT_INSTEAD: (
        "Uma casela nula deixa indefinido o intervalo usual, e por isso usa-se o método exato."
    ),
    notes.SCORE_INSTEAD: (
        "Uma casela nula deixa indefinido o intervalo usual, e por isso usa-se o método de escore."
    ),
    notes.LIKELIHOOD_RATIO_INSTEAD: (
        "Uma casela nula deixa indefinido o teste de Woolf, e por isso usa-se a razão de verossimilhanças."
    ),
    notes.WALD_TEST: (
        "O valor de p é de um teste de Wald, pois a hipótese nula não é a de ausência de efeito."
    ),
    notes.HALF_ADDED: "Somou-se 0,5 às quatro caselas.",
    notes.TRUNCATED: "Um limite foi truncado na fronteira dos valores possíveis.",
    notes.SIMULATED: "Simulado a partir de {draws} tabelas, fixando {fixed}.",
    notes.SMALL_STRATA: "Com estratos tão pequenos a estimativa é viesada; a de Mantel–Haenszel não é.",
    notes.INDIRECT: "A estimativa indireta é viesada em direção a 1, e por isso não tem intervalo.",
    notes.ZELEN_ASYMPTOTIC: "Este teste só é válido quando a razão de chances comum é 1.",
    notes.NO_SHARED_CATEGORY: "Os dois avaliadores não têm categoria em comum.",
    notes.NONCOLLAPSIBLE: (
        "A razão de chances de um desfecho comum pode mudar com o ajuste sem haver confundimento."
    ),
    notes.READING: (
        "Lida como modificadora se a homogeneidade tem p < {alpha}, senão como confundidora se o ajuste "
        "muda a estimativa em {change}% ou mais; isto descreve os dados e não é prova causal."
    ),
    notes.AT_OVERALL: "Pela regra de Bayes, supondo uma frequência global de {percent}%.",
    notes.ONE_SIDED: "Sem eventos, o intervalo é unilateral, de {percent}%.",
    notes.REPEAT_EVENTS: (
        "O desfecho é lido como contagem de eventos, o que event='count' confirma; códigos pedem event e "
        "nonevent."
    ),
    notes.ODDS_AS_RISK: "A razão de chances substitui o risco relativo, o que exige um desfecho raro.",
    notes.SAMPLE_AS_POPULATION: "A proporção de casos expostos na amostra é tomada como a da população.",
    notes.THROUGH_INFINITY: (
        "O intervalo da diferença contém 0, e por isso este passa pelo infinito até o efeito oposto."
    ),
    notes.PERSON_TIME_NEEDED: "Com taxas, o número necessário está em unidades de pessoa-tempo.",
    notes.PROTECTIVE: (
        "Uma exposição isolada reduz o risco, mas esta medida destina-se a exposições nocivas."
    ),
    notes.NEGATIVE_INDEX: "Sem intervalo: o índice é negativo e não tem logaritmo.",
    notes.INTERACTION_TERM: (
        "A estimativa de uma interação é uma razão de razões, e seus efeitos principais valem com o outro"
        " fator em 0 ou na referência."
    ),
    notes.WITHIN_INTERACTION: (
        "Uma interação com este termo permanece no modelo, e o teste só vale com o outro fator em 0 ou na"
        " referência."
    ),
    notes.FEW_CLUSTERS: "Os erros robustos são pequenos demais com poucos conglomerados; há {count}.",
    notes.PEOPLE_SKIPPED: "Pessoas nesses estratos: {count}.",
    notes.MOST_SKIPPED: (
        "A maior parte dos dados, {percent}%, está em estratos ignorados; esta linha depende do restante."
    ),
    notes.EMPTY_ROWS: (
        "Linhas vazias em todas as colunas, que podem não ser pessoas, mas contam como faltantes: {count}."
    ),
    notes.RECORDS_UNGROUPED: "Registros sem grupo por falta de {columns}: {count}.",
    notes.RECORDS_LEFT_OUT: "Registros excluídos porque o desfecho é {levels}: {count}.",
    notes.NO_ORDER: "Sem teste de tendência: os níveis de {column} não têm ordem.",
    notes.NEEDS_PREVALENCE: (
        "Não estimável: casos e controles foram amostrados à parte; é preciso informar a prevalência."
    ),
    notes.NO_BASELINE: "Não estimável: ninguém está no nível de referência de {terms}.",
    notes.EVENTS_WITHOUT_TIME: (
        "Eventos sem pessoa-tempo não têm contagem ajustada e ficam fora da avaliação do ajuste."
    ),
    notes.FEW_NONEVENTS: "Sem valor de p: com menos não eventos do que padrões, a estatística fica longe do χ².",
    notes.PENALIZED_INSTEAD: (
        "Sob separação o limite usual não mantém o nível, e o limite finito e o valor de p vêm da verossimilhança "
        "perfilada penalizada de Firth."
    ),
    notes.VARIANCE_ADDED: (
        "Um nível comparado tem pessoas ou conglomerados de menos para mostrar sua variância; a do modelo é "
        "somada à robusta."
    ),
    notes.SCORE_FOR_NARROW: "Uma casela nula torna o intervalo usual estreito demais; usa-se o método de escore.",
    notes.READ_AS_COUNTS: (
        "O desfecho é somado como contagem de eventos; se seus números são códigos, isso está errado."
    ),
    notes.OVERDISPERSED_RATES: (
        "Superdispersão: as contagens das linhas variam {ratio} vezes o esperado para Poisson, e os limites "
        "podem ser estreitos demais; ajuste pelo que difere entre as linhas ou use poisson com robust=True."
    ),
    notes.OVERDISPERSED_RISKS: (
        "Superdispersão: as contagens das linhas variam {ratio} vezes o esperado para a binomial e, se as linhas são "
        "conglomerados, os limites podem ser estreitos demais; ajuste pelo que difere entre as linhas ou use um "
        "modelo com cluster=."
    ),
    notes.NOT_ADJUSTED: "Sem ajuste, pois esta exposição é a única coluna de ajuste.",
    notes.STANDARD_HOLDS_DATA: "O padrão contém todas estas linhas, e o esperado é tomado como conhecido.",
    notes.FEW_CLUSTERS_IN_LEVEL: (
        "Poucos conglomerados: um nível comparado está em apenas {count}, e os erros robustos podem ser "
        "pequenos demais."
    ),
    notes.FEW_ROWS_IN_LEVEL: (
        "Poucas linhas: um nível comparado tem apenas {count}, e os erros robustos podem ser pequenos demais."
    ),
    notes.FEW_IN_LEVEL: (
        "Poucos eventos ou pessoas: um nível comparado tem contagem menor que 5, e os limites e o valor de p "
        "podem ser inexatos."
    ),
    notes.FEW_IN_TERM: "Um nível do termo tem contagem menor que 5, e o teste do termo inteiro pode ser inexato.",
    notes.OUT_OF_RANGE: "A razão por 1 é extrema demais para ser representada; mude a escala do termo.",
    notes.FEW_PER_COEFFICIENT: (
        "Poucos eventos ou pessoas: há menos de 5 por coeficiente, e os limites e o valor de p podem ser "
        "inexatos."
    ),
    notes.SMALL_GROUP: "Um grupo tem menos de 5 valores de {column}, e seu teste pode ser inexato.",
    notes.POISSON_FOR_RISKS: (
        "A verossimilhança de Poisson superestima a variância de riscos; os limites são conservadores."
    ),
    notes.SAMPLED_CASES: (
        "Casos e controles foram amostrados à parte; esta é a proporção de casos na amostra, não um risco."
    ),
    notes.STANDARD_AS_KNOWN: "O padrão é uma amostra cujo erro é ignorado; os limites são estreitos demais.",
    notes.LEVEL_PAIRS: (
        "Cada nível é comparado à referência só com as pessoas de ambos; para todos os níveis em um modelo, "
        "use logistic com strata=."
    ),
    notes.RAISES_WITHOUT_WEIGHT: (
        "Uma razão infinita não tem peso na média combinada, embora seus eventos elevem a estimativa "
        "combinada."
    ),
    notes.IGNORES_CLUSTERS: "O teste ignora os conglomerados.",
    notes.SELECTED: (
        "Os termos foram selecionados com estes dados, e os valores de p e limites exageram a evidência."
    ),
    notes.DEFAULT_RATIO: (
        "A fração populacional vem da razão bruta ou de Mantel–Haenszel, qualquer que seja o método."
    ),
    notes.ZERO_DENOMINATOR: "Sem intervalo: o numerador ou o denominador é zero.",
    notes.REFERENCE: "Referência.",
    notes.UNEQUAL_TIME_RATIOS: (
        "A razão entre os tempos de não expostos e de expostos varia mais de duas vezes, mas o teste a "
        "supõe semelhante."
    ),
    notes.WEIGHTLESS_STRATA: "Estratos sem eventos no grupo que tem mais eventos não têm peso neste teste.",
    notes.TIME_HAS_NO_TEST: "Pessoa-tempo não é contagem, e sua associação com a exposição não tem teste.",
    notes.STANDARD_TRUNCATED: "O padrão foi restrito aos estratos dos dados, excluindo {levels}.",
    notes.SMALL_EXPECTED: (
        "Uma frequência esperada é menor que 5, e o valor de p assintótico pode ser impreciso."
    ),
    notes.SMALL_COUNT: (
        "Uma frequência é menor que 5, e os limites e o valor de p assintóticos podem ser imprecisos."
    ),
    notes.SMALL_EXPECTED_HOMOGENEITY: (
        "Uma frequência esperada em um estrato é menor que 5, e o teste de homogeneidade pode ser impreciso."
    ),
    notes.CROSSTAB_MISSING: "{count} excluídos por dados faltantes",
    notes.CROSSTAB_OTHER_LEVELS: "{count} excluídos por outros desfechos",
    "both margins": "as duas margens",
    "the exposure totals": "os totais da exposição",
    "the outcome totals": "os totais do desfecho",
    "the grand total": "o total geral",
    "nothing": "nenhum total",
    # Measures and tests
    "counts": "frequências",
    "expected counts": "frequências esperadas",
    "row percentages": "percentuais por linha",
    "column percentages": "percentuais por coluna",
    "Pearson residuals": "resíduos de Pearson",
    "mean (SD)": "média (DP)",
    "median (IQR)": "mediana (IIQ)",
    "Odds ratio": "Razão de chances",
    "Risk ratio": "Razão de riscos",
    "Prevalence ratio": "Razão de prevalências",
    "Risk difference": "Diferença de riscos",
    "% points": "pontos %",
    "Prevalence difference": "Diferença de prevalências",
    "Risk": "Risco",
    "Share exposed": "Proporção de expostos",
    "Prevalence": "Prevalência",
    "Cases exposed": "Casos expostos",
    "Controls exposed": "Controles expostos",
    "Ratio of odds ratios": "Razão de razões de chances",
    "Standardised difference": "Diferença padronizada",
    "Kappa": "Kappa",
    "Odds": "Chance",
    "Odds ratio of exposure": "Razão de chances de exposição",
    "Rate": "Taxa",
    "Rate ratio": "Razão de taxas",
    "Rate difference": "Diferença de taxas",
    "Standardised rate": "Taxa padronizada",
    "Standardised risk": "Risco padronizado",
    "SMR": "RMP",
    "Attributable fraction in the exposed": "Fração atribuível nos expostos",
    "Population attributable fraction": "Fração atribuível populacional",
    "Prevented fraction": "Fração prevenida",
    "Excess relative risk": "Excesso de risco relativo",
    "Number needed to treat": "Número necessário para tratar",
    "Number needed to harm": "Número necessário para causar dano",
    "Relative difference": "Diferença relativa",
    "Multiplicative interaction": "Interação multiplicativa",
    "Interaction contrast": "Contraste de interação",
    "RERI": "RERI",
    "Attributable proportion": "Proporção atribuível",
    "Synergy index": "Índice de sinergia",
    "Sensitivity": "Sensibilidade",
    "Specificity": "Especificidade",
    "Positive predictive value": "Valor preditivo positivo",
    "Negative predictive value": "Valor preditivo negativo",
    "Positive likelihood ratio": "Razão de verossimilhança positiva",
    "Negative likelihood ratio": "Razão de verossimilhança negativa",
    "Accuracy": "Acurácia",
    "Diagnostic odds ratio": "Razão de chances diagnóstica",
    "Test of association": "Teste de associação",
    "Homogeneity of the {measure}": "Homogeneidade da {measure}",
    "Total χ²": "χ² total",
    "Test for trend": "Teste de tendência",
    "Trend in the {measure}": "Tendência da {measure}",
    "Test of terms": "Teste dos termos",
    "Comparison with the model above": "Comparação com o modelo acima",
    "Goodness of fit": "Qualidade do ajuste",
    "Test of the {measure}": "Teste da {measure}",
    # Methods
    "Wilson score limits": "limites de escore de Wilson",
    "Clopper–Pearson exact limits": "limites exatos de Clopper–Pearson",
    "mid-p exact limits": "limites exatos mid-p",
    "Wald limits": "limites de Wald",
    "score limits": "limites de escore",
    "Woolf limits and Wald test": "limites de Woolf e teste de Wald",
    "Haldane estimate with Woolf limits and Wald test": (
        "estimativa de Haldane com limites de Woolf e teste de Wald"
    ),
    "conditional maximum-likelihood estimate with exact limits and test": (
        "estimativa de máxima verossimilhança condicional com limites e teste exatos"
    ),
    "median-unbiased estimate with mid-p limits and test": (
        "estimativa não viesada na mediana com limites e teste mid-p"
    ),
    "conditional maximum-likelihood estimate with likelihood-ratio limits and test": (
        "estimativa de máxima verossimilhança condicional com limites e teste da razão de verossimilhanças"
    ),
    "Cornfield score limits and test": "limites e teste de escore de Cornfield",
    "maximum-likelihood estimate with Cornfield score limits and test": (
        "estimativa de máxima verossimilhança com limites e teste de escore de Cornfield"
    ),
    "Mantel–Haenszel estimate with Robins–Breslow–Greenland limits": (
        "estimativa de Mantel–Haenszel com limites de Robins–Breslow–Greenland"
    ),
    "maximum-likelihood estimate with Wald limits and test": (
        "estimativa de máxima verossimilhança com limites e teste de Wald"
    ),
    "Woolf's inverse-variance estimate with Wald limits and test": (
        "estimativa de Woolf pelo inverso da variância com limites e teste de Wald"
    ),
    "Gart's weighted arithmetic mean, limits and test": (
        "média aritmética ponderada, limites e teste de Gart"
    ),
    "Gart's weighted harmonic mean, limits and test": "média harmônica ponderada, limites e teste de Gart",
    "standardised to the cases, with delta-method limits and test": (
        "padronizada pelos casos, com limites e teste pelo método delta"
    ),
    "standardised to the controls, with delta-method limits and test": (
        "padronizada pelos controles, com limites e teste pelo método delta"
    ),
    "standardised to all subjects, with delta-method limits and test": (
        "padronizada por todos, com limites e teste pelo método delta"
    ),
    "indirectly standardised estimate": "estimativa por padronização indireta",
    "Cornfield's simultaneous limits and test": "limites e teste simultâneos de Cornfield",
    "Katz limits and Wald test": "limites de Katz e teste de Wald",
    "Koopman score limits and test": "limites e teste de escore de Koopman",
    "Mantel–Haenszel estimate with score limits and test": (
        "estimativa de Mantel–Haenszel com limites e teste de escore"
    ),
    "Mantel–Haenszel estimate with Greenland–Robins limits": (
        "estimativa de Mantel–Haenszel com limites de Greenland–Robins"
    ),
    "Wald limits and test": "limites e teste de Wald",
    "Newcombe hybrid score limits and test": "limites e teste de escore híbrido de Newcombe",
    "Miettinen–Nurminen score limits and test": "limites e teste de escore de Miettinen–Nurminen",
    "Mantel–Haenszel estimate with Sato limits": "estimativa de Mantel–Haenszel com limites de Sato",
    "logistic regression": "regressão logística",
    "conditional logistic regression": "regressão logística condicional",
    "Firth's penalised logistic regression": "regressão logística penalizada de Firth",
    "Firth's penalised conditional logistic regression": (
        "regressão logística condicional penalizada de Firth"
    ),
    "Poisson regression": "regressão de Poisson",
    "regression of the log odds ratio": "regressão do logaritmo da razão de chances",
    "Prentice's model of exposure": "modelo de exposição de Prentice",
    "Prentice's model of exposure with Firth's penalty": (
        "modelo de exposição de Prentice com a penalização de Firth"
    ),
    "likelihood-ratio test": "teste da razão de verossimilhanças",
    "a limit from Firth's penalised profile likelihood": "limite da verossimilhança perfilada penalizada de Firth",
    "profile-likelihood limits": "limites de verossimilhança perfilada",
    "robust (HC0) limits": "limites robustos (HC0)",
    "cluster-robust limits": "limites robustos a conglomerados",
    "Wald limits from the conditional likelihood": "limites de Wald pela verossimilhança condicional",
    "Wald limits from the fitted tables": "limites de Wald pelas tabelas ajustadas",
    "Wald test": "teste de Wald",
    "score test": "teste de escore",
    "deviance test": "teste da deviance",
    "Pearson's χ² test": "teste χ² de Pearson",
    "Hosmer–Lemeshow test": "teste de Hosmer–Lemeshow",
    "delta-method limits": "limites pelo método delta",
    "direct standardisation with Fay–Feuer gamma limits": (
        "padronização direta com limites gama de Fay–Feuer"
    ),
    "exact Poisson limits": "limites exatos de Poisson",
    "mid-p Poisson limits": "limites mid-p de Poisson",
    "Wald limits on the log scale": "limites de Wald na escala logarítmica",
    "score limits and test": "limites e teste de escore",
    "ratio of discordant pairs with score limits and McNemar's test": (
        "razão de pares discordantes com limites de escore e teste de McNemar"
    ),
    "ratio of discordant pairs with exact limits and test": (
        "razão de pares discordantes com limites e teste exatos"
    ),
    "ratio of discordant pairs with mid-p limits and test": (
        "razão de pares discordantes com limites e teste mid-p"
    ),
    "Cohen's estimate with Fleiss–Cohen–Everitt limits and test": (
        "estimativa de Cohen com limites e teste de Fleiss–Cohen–Everitt"
    ),
    "Mantel's extension test": "teste da extensão de Mantel",
    "Cochran–Armitage test": "teste de Cochran–Armitage",
    "exact permutation test": "teste exato de permutação",
    "Monte Carlo permutation test": "teste de permutação de Monte Carlo",
    "conditional score test": "teste de escore condicional",
    "exact conditional test": "teste condicional exato",
    "Monte Carlo conditional test": "teste condicional de Monte Carlo",
    "Paula's isotonic test": "teste isotônico de Paula",
    "isotonic likelihood-ratio test": "teste isotônico da razão de verossimilhanças",
    "most powerful unbiased conditional test": "teste condicional não viesado mais poderoso",
    "Woolf's test": "teste de Woolf",
    "Cochran's test": "teste de Cochran",
    "Welch's t-test": "teste t de Welch",
    "Welch's analysis of variance": "análise de variância de Welch",
    "Wilcoxon rank-sum test": "teste da soma de postos de Wilcoxon",
    "Kruskal–Wallis test": "teste de Kruskal–Wallis",
    "Cochran–Mantel–Haenszel mean score test": "teste de escores médios de Cochran–Mantel–Haenszel",
    "Cochran–Mantel–Haenszel correlation test": "teste de correlação de Cochran–Mantel–Haenszel",
    "Yates's χ² test": "teste χ² de Yates",
    "likelihood-ratio χ² test": "teste χ² da razão de verossimilhanças",
    "Neyman's χ² test": "teste χ² de Neyman",
    "Fisher's exact test": "teste exato de Fisher",
    "Monte Carlo test": "teste de Monte Carlo",
    "Cochran–Mantel–Haenszel test": "teste de Cochran–Mantel–Haenszel",
    "Breslow–Day test": "teste de Breslow–Day",
    "conditional likelihood-ratio test": "teste da razão de verossimilhanças condicional",
    "Zelen's exact test": "teste exato de Zelen",
    "Monte Carlo version of Zelen's exact test": "versão de Monte Carlo do teste exato de Zelen",
    "Zelen's asymptotic test": "teste assintótico de Zelen",
    "Breslow–Day test with Tarone's correction": "teste de Breslow–Day com a correção de Tarone",
    "Exact": "Exato",
    "Score": "Escore",
    "Likelihood": "Verossimilhança",
    "Likelihood ratio": "Razão de verossimilhanças",
    "Conditional likelihood ratio": "Razão de verossimilhanças condicional",
    "Maximum likelihood": "Máxima verossimilhança",
    "Arithmetic": "Aritmética",
    "Harmonic": "Harmônica",
    "Case standardized": "Padronizada pelos casos",
    "Control standardized": "Padronizada pelos controles",
    "Total standardized": "Padronizada por todos",
    "Indirect": "Indireta",
    "Mean score": "Escores médios",
    "Zelen asymptotic": "Zelen assintótico",
    "Asymptotic": "Assintótico",
    "Isotonic": "Isotônico",
    "Isotonic likelihood ratio": "Razão de verossimilhanças isotônica",
    "Profile": "Perfilada",
    "Robust": "Robusto",
    "Cluster": "Conglomerados",
    # Headers and labels
    "Joint effects": "Efeitos conjuntos",
    "Each within the other": "Cada uma dentro da outra",
    "Interaction": "Interação",
    "Both": "Ambos",
    "Pairs with the event": "Pares com o evento",
    "First only": "Só o primeiro",
    "Second only": "Só o segundo",
    "Neither": "Nenhum",
    "Log-likelihood": "Log-verossimilhança",
    "AIC": "AIC",
    "Deviance": "Deviance",
    "Residual df": "gl residuais",
    "Expected": "Esperado",
    "Observed": "Observado",
    "Agreement": "Concordância",
    "Fitted": "Ajustado",
    "Pearson": "Pearson",
    "Residual": "Resíduo",
    "Leverage": "Alavancagem",
    "Displacement": "Deslocamento",
    "Correlation": "Correlação",
    "Change, %": "Variação, %",
    "Weight": "Peso",
    "Count": "Valor",
    "Reject below": "Rejeitar abaixo de",
    "Reject above": "Rejeitar acima de",
    "Probability of rejecting": "Probabilidade de rejeitar",
    "Against": "Alternativa",
    "Power": "Poder",
    "Coefficient": "Coeficiente",
    "SE": "EP",
    "df": "gl",
    "Estimate": "Estimativa",
    "Characteristic": "Característica",
    "one-sided {level}% CI": "IC {level}% unilateral",
    "{level}% CI": "IC {level}%",
    "CI": "IC",
    "{limit} to treat": "{limit} para tratar",
    "{limit} to harm": "{limit} para causar dano",
    "{value} (reference)": "{value} (referência)",
    "{measure} per {per}": "{measure} por {per}",
    "Baseline": "Linha de base",
    "{level} vs {reference}": "{level} vs. {reference}",
    "{low} to {high}": "{low} a {high}",
    "{first} or {last}": "{first} ou {last}",
    "{first} and {last}": "{first} e {last}",
    "{column}: {level} vs {reference}, at {within}": "{column}: {level} vs. {reference}, em {within}",
    "Level": "Nível",
    "Exposure": "Exposição",
    "Stratum": "Estrato",
    "SMD": "DPM",
    "Missing": "Faltantes",
    "Overall": "Total",
    "All": "Todos",
    "Outcome": "Desfecho",
    "Test": "Teste",
    "Term": "Termo",
    "Terms": "Termos",
    "Adjusted": "Ajustada",
    "Crude": "Bruta",
    "adjusted": "ajustada",
    "crude": "bruta",
    "Candidate": "Candidata",
    "Measure": "Medida",
    "Role": "Papel",
    "Step": "Passo",
    "Adjusted for": "Ajustada por",
    "Weights": "Pesos",
    "Method": "Método",
    "Columns": "Colunas",
    "Model": "Modelo",
    "None": "Nenhum",
    "Matched {measure}": "{measure} pareada",
    "Adjusted {measure}": "{measure} ajustada",
    "Events/person-time": "Eventos/pessoa-tempo",
    "Events/total": "Eventos/total",
    "{measure} or estimate": "{measure} ou estimativa",
    "Direction": "Direção",
    "Reading": "Leitura",
    "Exposed": "Expostos",
    "Reference": "Referência",
    "Exposed events": "Eventos nos expostos",
    "Events": "Eventos",
    "Cases": "Casos",
    "Cases/controls": "Casos/controles",
    "Controls": "Controles",
    "Homogeneity": "Homogeneidade",
    "p for homogeneity": "p de homogeneidade",
    "p overall": "p global",
    "p for trend": "p de tendência",
    "Intercept": "Intercepto",
    "Association": "Associação",
    "Confounder": "Confundidora",
    "Modifier": "Modificadora",
    "increasing": "crescente",
    "decreasing": "decrescente",
    "none": "nenhuma",
    "modifier": "modificadora",
    "confounder": "confundidora",
    "neither": "nenhuma",
    "linear": "lineares",
    "quadratic": "quadráticos",
    "custom": "personalizados",
    "harmful": "nocivo",
    "protective": "protetor",
    "graded": "graduado",
    "reversal": "reversão",
    "drop": "retirar",
    "add": "incluir",
    "stop": "parar",
    "rank": "postos",
    "pooled rank": "postos combinados",
    # Plots
    "% of the exposure level": "% do nível de exposição",
    "People": "Pessoas",
    "Δβ/SE of {term}": "Δβ/EP de {term}",
    "Covariate pattern": "Padrão de covariáveis",
    "Normal quantile": "Quantil normal",
    "Standardised deviance residual": "Resíduo da deviance padronizado",
    "Deviance residual": "Resíduo da deviance",
    "Pearson residual": "Resíduo de Pearson",
    "log scale": "escala logarítmica",
    # Footnotes
    "People left out for missing values: {count}.": "Pessoas excluídas por dados faltantes: {count}.",
    "{term}, per 1": "{term}, por 1",
    "Share of cases": "Proporção de casos",
    "Records left out for missing values: {count}.": "Registros excluídos por dados faltantes: {count}.",
    "Records": "Registros",
    "Firth's penalised Poisson regression": "regressão de Poisson penalizada de Firth",
    "penalised likelihood-ratio test": "teste da razão de verossimilhanças penalizada",
    "MOVER limits": "limites MOVER",
    "limits that allow for the standard's own sampling error": "limites que incorporam o erro amostral do padrão",
    "exact Wilcoxon rank-sum test": "teste exato da soma de postos de Wilcoxon",
    "Kruskal–Wallis test with a Monte Carlo p-value": "teste de Kruskal–Wallis com valor de p por Monte Carlo",
    "days": "dias",
    "hours": "horas",
    "minutes": "minutos",
    "seconds": "segundos",
    "Values are counts, with column percentages.": "Os valores são frequências, com percentuais por coluna.",
    "Values are counts, with row percentages.": "Os valores são frequências, com percentuais por linha.",
    "Values are {values}.": "Os valores são {values}.",
    "Percentages and summaries are of the people with a known value.": (
        "Percentuais e resumos referem-se às pessoas com valor conhecido."
    ),
    "SMD: the largest standardised difference between two groups.": (
        "DPM: a maior diferença padronizada de médias entre dois grupos."
    ),
    "SMD: standardised difference.": "DPM: diferença padronizada de médias.",
    "Homogeneity across strata: p {p} ({method}).": "Homogeneidade entre estratos: p {p} ({method}).",
    "Adjusted for {columns}: {measures}.": "Com ajuste por {columns}: {measures}.",
    "Homogeneity: {method}.": "Homogeneidade: {method}.",
    "Reference standard: {outcome}.": "Padrão de referência: {outcome}.",
    "Outcome: {outcome}.": "Desfecho: {outcome}.",
    "Exposure: {exposure}, {comparison} (reference).": "Exposição: {exposure}, {comparison} (referência).",
    "Positive test: {test} = {level}.": "Teste positivo: {test} = {level}.",
    "First: {first}. Second: {second}.": "Primeiro: {first}. Segundo: {second}.",
    "Event: {event}.": "Evento: {event}.",
    "each adjusted for the others among {columns}": (
        "cada exposição com ajuste pelas demais entre {columns}"
    ),
    "adjusted for {columns}": "com ajuste por {columns}",
    "At size {alpha}, it rejects beyond a critical count, and with probability γ at it.": (
        "Ao nível {alpha}, rejeita-se além de um valor crítico, e nele com probabilidade γ."
    ),
    "across strata of {columns}": "entre estratos de {columns}",
    "within sets of {columns}": "dentro dos conjuntos de {columns}",
    "Model terms: {terms}.": "Termos do modelo: {terms}.",
    "Sets with information: {used}; without: {skipped}.": (
        "Conjuntos com informação: {used}; sem: {skipped}."
    ),
    "P-values for whole exposures: {method}.": "Valores de p de cada exposição como um todo: {method}.",
    "{method} and Cochran–Mantel–Haenszel test": "{method} e teste de Cochran–Mantel–Haenszel",
    "from the {measure} ({method})": "a partir da {measure} ({method})",
    "{method} in {model}": "{method} em {model}",
    "{model} with {method}": "{model} com {method}",
    "Association with the outcome (among the unexposed) and with the exposure: {method}.": (
        "Associação com o desfecho (entre os não expostos) e com a exposição: {method}."
    ),
    "with {level} as the formerly exposed": "com {level} como ex-expostos",
    "with {weighting} weights": "com pesos {weighting}",
    "with continuity correction": "com correção de continuidade",
    "testing the value {null}": "testando o valor {null}",
    "one-sided (less)": "unilateral (menor)",
    "one-sided (greater)": "unilateral (maior)",
    "clustered by {columns}": "agrupados por {columns}",
    "Scores of {column}: {scores}.": "Escores de {column}: {scores}.",
    # The methods paragraph
    "The outcome was {outcome}.": "O desfecho foi {outcome}.",
    "The outcomes were {outcome}.": "Os desfechos foram {outcome}.",
    "The reference was {levels}.": "A referência foi {levels}.",
    "The references were {levels}.": "As referências foram {levels}.",
    "{level} for {column}": "{level} para {column}",
    "Within each stratum we estimated the {measure} with its {interval} ({method}).": (
        "Em cada estrato, estimamos {measure} e seu {interval} ({method})."
    ),
    "Without adjustment we estimated the {measure} with its {interval} ({method}).": (
        "Sem ajuste, estimamos {measure} e seu {interval} ({method})."
    ),
    "We estimated the {measure} with its {interval} ({method}).": (
        "Estimamos {measure} e seu {interval} ({method})."
    ),
    "The analysis included a test ({measure}: {method}).": (
        "A análise incluiu um teste ({measure}: {method})."
    ),
    "Homogeneity across strata was assessed ({method}).": (
        "Avaliou-se a homogeneidade entre estratos ({method})."
    ),
    "The analysis was repeated within each level of {columns}.": (
        "A análise foi repetida em cada nível de {columns}."
    ),
    "Characteristics are summarised as {summaries}, among the people with a known value.": (
        "As características são resumidas como {summaries}, entre as pessoas com valor conhecido."
    ),
    "Groups were compared by standardised differences.": (
        "Os grupos foram comparados por diferenças padronizadas."
    ),
    "P-values are from {tests}.": "Os valores de p vêm de {tests}.",
    "P-values are two-sided.": "Os valores de p são bilaterais.",
    "No one was left out for missing values.": "Ninguém foi excluído por dados faltantes.",
    "{who} with missing values were left out (n = {count}).": (
        "{who} com dados faltantes ficaram de fora (n = {count})."
    ),
    "{who} with missing values were left out of each analysis (n = {low} to {high}).": (
        "{who} com dados faltantes ficaram de fora de cada análise (n = {low} a {high})."
    ),
    "Analyses used pandas_epi.": "As análises usaram o pandas_epi.",
}
