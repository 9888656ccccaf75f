{{ config(severity='warn') }}

select * from {{ ref('warnings') }}
where kind = 'out of date'
